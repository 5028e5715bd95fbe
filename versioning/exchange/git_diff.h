// What git's commits changed, from `git diff-tree`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/exchange/git_repository.h"

namespace stemma {

// One side of an entry in git's raw diff format.
struct TreeEntry {
  std::string mode;
  std::string id;
  std::string path;

  bool absent() const { return mode == "000000"; }
  bool submodule() const { return mode == "160000"; }
  bool symbolic_link() const { return mode == "120000"; }
  bool executable() const { return mode == "100755"; }
  bool has_blob() const { return !absent() && !submodule(); }
  bool regular() const { return has_blob() && !symbolic_link(); }
};

// The paths differ for a rename or a copy.
struct TreeChange {
  TreeEntry before;
  TreeEntry after;
};

struct CommitDiff {
  std::string commit;
  std::vector<TreeChange> changes;
};

// Matches one path from the top, whatever its characters.
std::string LiteralPathspec(const std::string& path);

// The command that compares each commit on its input with the first parent.
std::vector<std::string> DiffTreeCommand(
    const std::vector<std::string>& options);

// Its options for one file, which it follows back as `git log` does.
std::vector<std::string> FollowingFile(const std::string& path);

// Parses the output of DiffTreeCommand.
class CommitDiffReader {
 public:
  CommitDiffReader(const GitRepository& repository, Process& command)
      : repository_(repository),
        command_(command),
        field_(command.ReadUntil('\0')) {}

  // Nothing at the end. A commit comes only once it is known to be whole.
  absl::StatusOr<std::optional<CommitDiff>> Next();

 private:
  std::string TakeField();

  const GitRepository& repository_;
  Process& command_;
  std::optional<std::string> field_;
  bool finished_ = false;
};

struct CommitPair {
  std::string commit;
  std::string parent;  // Empty for its first.
};

// What each commit changed from that parent, by one DiffTreeCommand.
// Errors: those of GitRepository.
absl::StatusOr<std::vector<std::vector<TreeChange>>> DiffCommits(
    const GitRepository& repository, const std::vector<CommitPair>& pairs,
    const std::vector<std::string>& options);

}  // namespace stemma
