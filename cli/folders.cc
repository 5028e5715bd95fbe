#include "cli/folders.h"

#include "cli/render/style.h"

namespace stemma {

std::optional<std::string> ReadSnapshotName(Context& context,
                                            const std::string& word) {
  if (IsSnapshotName(word)) return word;
  if (std::error_code error;
      word.substr(0, word.find_first_of("~^")) != "HEAD" ||
      std::filesystem::exists(word, error) ||
      context.service().Find(word).ok()) {
    return std::nullopt;
  }
  return ".@" + word;
}

std::optional<std::string> ReadFolderName(Context& context,
                                          const std::string& word) {
  namespace fs = std::filesystem;
  std::error_code error;
  // Most words are settled without a look at the store.
  if (!fs::is_directory(word, error) &&
      (word.empty() || word == "-" || word.find('@') != std::string::npos ||
       fs::exists(word, error))) {
    return std::nullopt;
  }
  const auto path = PathInFolder(context.client().working_folder, word);
  return path && context.service().IsFolder(word, *path) ? path : std::nullopt;
}

const char* WordFor(const FileChange& change) {
  if (!change.before) return "new";
  if (!change.after) return "removed";
  return change.renamed() ? "renamed" : "modified";
}

std::string ChangeLine(const FileChange& change, bool colour) {
  const std::string word = absl::StrFormat("%-10s", WordFor(change));
  return Styled(word, change.after ? Style::kAdded : Style::kRemoved, colour) +
         Printable((change.renamed() ? change.old_path + " -> " : "") +
                   change.path);
}

DiffStat LineCountsOf(const TextDiff& diff) {
  DiffStat lines;
  for (const Box& change : diff.lines) {
    lines.added += change.columns();
    lines.removed += change.rows();
  }
  return lines;
}

std::string ChangedJson(const std::vector<FileChange>& changes) {
  JsonArray paths;
  for (const FileChange& change : changes) paths.Add(JsonQuote(change.path));
  return paths.str();
}

}  // namespace stemma
