#include "cli/folders.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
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

absl::StatusOr<std::string> ReadPartName(Context& context,
                                         const std::string& word) {
  if (auto folder = ReadFolderName(context, word)) return *std::move(folder);
  const auto path = PathInFolder(context.client().working_folder, word);
  if (std::error_code error; std::filesystem::exists(word, error)) {
    if (path) return *path;
  } else if (word != "-") {
    ASSIGN_OR_RETURN(const Revision found, context.service().Find(word));
    const std::string& name = found.document.name;
    if (name == word || name == path) return name;
  }
  return kInvalid("%s is not a file or a folder of the working folder", word);
}

std::string PrintablePath(std::string_view path) {
  std::string text = Printable(path);
  if (std::ranges::any_of(
          text, [](char byte) { return byte == '\t' || byte == '\n'; })) {
    absl::StrReplaceAll({{"\t", "\\x09"}, {"\n", "\\x0a"}}, &text);
  }
  return text;
}

const char* WordFor(const FileChange& change) {
  if (!change.before) return "new";
  if (!change.after) return "removed";
  return change.renamed() ? "renamed" : "modified";
}

std::string ChangeLine(const FileChange& change, bool colour) {
  const std::string word = absl::StrFormat("%-10s", WordFor(change));
  return Styled(word, change.after ? Style::kAdded : Style::kRemoved, colour) +
         PrintablePath((change.renamed() ? change.old_path + " -> " : "") +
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
