#include "versioning/exchange/git_diff.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"

namespace stemma {

std::string LiteralPathspec(const std::string& path) {
  return ":(top,literal)" + path;
}

std::vector<std::string> DiffTreeCommand(
    const std::vector<std::string>& options) {
  std::vector<std::string> words = {"diff-tree",
                                    "--stdin",
                                    "--always",
                                    "-r",
                                    "-z",
                                    "--raw",
                                    "--no-abbrev",
                                    "--diff-merges=first-parent",
                                    "--ignore-submodules=none"};
  words.insert(words.end(), options.begin(), options.end());
  return words;
}

std::vector<std::string> FollowingFile(const std::string& path) {
  return {"--root", "--follow", "--", LiteralPathspec(path)};
}

std::string CommitDiffReader::TakeField() {
  return std::exchange(field_, command_.ReadUntil('\0')).value_or("");
}

absl::StatusOr<std::optional<CommitDiff>> CommitDiffReader::Next() {
  std::optional<CommitDiff> diff;
  if (field_) diff = CommitDiff{TakeField()};
  while (field_ && field_->starts_with(':')) {
    // ":MODE MODE ID ID STATUS", then a path; two for a rename or a copy.
    const std::vector<std::string> words =
        absl::StrSplit(TakeField().substr(1), ' ');
    if (words.size() != 5) {
      return repository_.Unreadable("git's output has an unknown form");
    }
    const std::string from = TakeField();
    const bool moved = words[4].starts_with('R') || words[4].starts_with('C');
    diff->changes.push_back({{words[0], words[2], from},
                             {words[1], words[3], moved ? TakeField() : from}});
  }
  if (!field_ && !std::exchange(finished_, true)) {
    RETURN_IF_ERROR(repository_.Finish(command_));
  }
  return diff;
}

absl::StatusOr<std::vector<std::vector<TreeChange>>> DiffCommits(
    const GitRepository& repository, const std::vector<CommitPair>& pairs,
    const std::vector<std::string>& options) {
  std::string input;
  for (const auto& [commit, parent] : pairs) {
    absl::StrAppend(&input, commit, parent.empty() ? "" : " ", parent, "\n");
  }
  ASSIGN_OR_RETURN(const auto command,
                   repository.Start(DiffTreeCommand(options), input));
  CommitDiffReader reader(repository, *command);
  std::vector<std::vector<TreeChange>> diffs;
  diffs.reserve(pairs.size());
  for (const CommitPair& pair : pairs) {
    ASSIGN_OR_RETURN(std::optional<CommitDiff> diff, reader.Next());
    if (!diff || diff->commit != pair.commit) {
      return repository.Unreadable("git gives no changes for the commit " +
                                   pair.commit);
    }
    diffs.push_back(std::move(diff->changes));
  }
  return diffs;
}

}  // namespace stemma
