#include "versioning/exchange/git_history.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_split.h"
#include "core/base/status.h"

namespace stemma {
namespace {

// One side of an entry in git's raw diff format.
struct TreeEntry {
  std::string mode;
  std::string id;
  std::string path;

  bool absent() const { return mode == "000000"; }
  bool submodule() const { return mode == "160000"; }
  bool has_blob() const { return !absent() && !submodule(); }
};

struct TreeChange {
  TreeEntry before;
  TreeEntry after;
};

struct CommitDiff {
  std::string commit;
  std::vector<TreeChange> changes;  // From its first parent.
};

// The command that compares each commit on its input with the first parent. If
// a `name` is given, only for that file, which it follows back as `git log`
// does.
std::vector<std::string> DiffTreeCommand(
    const std::optional<std::string>& name) {
  std::vector<std::string> words = {"diff-tree",
                                    "--stdin",
                                    "--always",
                                    "-r",
                                    "-z",
                                    "--raw",
                                    "--no-abbrev",
                                    "--diff-merges=first-parent",
                                    "--ignore-submodules=none"};
  if (name) {
    words.insert(words.end(),
                 {"--root", "--follow", "--", ":(top,literal)" + *name});
  }
  return words;
}

// Parses the output of DiffTreeCommand.
class CommitDiffReader {
 public:
  CommitDiffReader(const GitRepository& repository, Process& command)
      : repository_(repository),
        command_(command),
        field_(command.ReadUntil('\0')) {}

  // Nothing at the end. A commit comes only once it is known to be whole.
  absl::StatusOr<std::optional<CommitDiff>> Next() {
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
      diff->changes.push_back(
          {{words[0], words[2], from},
           {words[1], words[3], moved ? TakeField() : from}});
    }
    if (!field_ && !std::exchange(finished_, true)) {
      RETURN_IF_ERROR(repository_.Finish(command_));
    }
    return diff;
  }

 private:
  std::string TakeField() {
    return std::exchange(field_, command_.ReadUntil('\0')).value_or("");
  }

  const GitRepository& repository_;
  Process& command_;
  std::optional<std::string> field_;
  bool finished_ = false;
};

// Builds a file's history from the diffs of commits, newest first.
class FileFollower {
 public:
  FileFollower(const std::string& path, std::string name,
               absl::FunctionRef<bool(const GitChange&)> known)
      : path_(path), name_(std::move(name)), known_(known) {}

  bool found() const { return found_; }
  bool done() const { return history_.met_known; }

  absl::Status Take(const CommitDiff& diff) {
    unchanged_since_.push_back(diff.commit);
    const auto own = std::find_if(
        diff.changes.begin(), diff.changes.end(),
        [&](const TreeChange& change) { return change.after.path == name_; });
    const bool has_own = own != diff.changes.end();
    if (has_own && own->after.has_blob()) {
      TakeContent(diff.commit, *own);
      return absl::OkStatus();
    }
    if (diff.changes.empty()) return absl::OkStatus();
    unchanged_since_.clear();
    // Other entries are the files in a folder of this name.
    const bool folder = !has_own || diff.changes.size() > 1;
    const bool submodule =
        has_own && (own->after.submodule() || own->before.submodule());
    if (!found_ && folder) return kInvalid("%s is a folder, not a file", path_);
    if (!found_ && submodule) {
      return WithHint(kInvalid("%s is a submodule, not a file", path_),
                      "import its files from its own repository");
    }
    if (folder || submodule) history_.was_submodule_or_folder = true;
    if (has_own && own->before.has_blob()) {
      ++history_.deletions;
      if (!found_) history_.deleted_at_head = true;
    }
    return absl::OkStatus();
  }

  GitHistory Finish() && {
    std::reverse(history_.changes.begin(), history_.changes.end());
    return std::move(history_);
  }

 private:
  void TakeContent(const std::string& commit, const TreeChange& change) {
    found_ = true;
    const std::string& blob = change.after.id;
    // A file that was deleted may come back as it was.
    std::vector<GitChange>& changes = history_.changes;
    if (!changes.empty() && changes.back().blob == blob) changes.pop_back();
    // A known commit need not be one that changed the file: it may have been
    // the oldest of a shallow clone, or a rename that was taken for a new file.
    for (std::string& later : std::exchange(unchanged_since_, {})) {
      if (known_({std::move(later), blob})) history_.met_known = true;
    }
    if (history_.met_known) return;
    changes.push_back({commit, blob, change.after.mode == "120000"});
    if (change.after.mode == "100755") history_.was_executable = true;
    if (change.before.path != name_) {
      name_ = change.before.path;
      history_.earlier_names.push_back(name_);
    }
  }

  const std::string& path_;
  std::string name_;
  absl::FunctionRef<bool(const GitChange&)> known_;
  // The commits that have the content of the next change to be met.
  std::vector<std::string> unchanged_since_;
  bool found_ = false;
  GitHistory history_;
};

// What DiffTreeCommand(name) gives for one commit.
absl::StatusOr<std::vector<TreeChange>> ChangesOfCommit(
    const GitRepository& repository, const std::string& commit,
    const std::optional<std::string>& name) {
  ASSIGN_OR_RETURN(const auto command,
                   repository.Start(DiffTreeCommand(name), commit + "\n"));
  ASSIGN_OR_RETURN(std::optional<CommitDiff> diff,
                   CommitDiffReader(repository, *command).Next());
  return std::move(diff).value_or(CommitDiff()).changes;
}

}  // namespace

absl::StatusOr<GitHistory> FollowFile(
    const GitRepository& repository, const std::string& path,
    absl::FunctionRef<bool(const GitChange&)> known) {
  absl::Status absent =
      kNotFound("no commit of %s has the file %s", repository.path(), path);
  const std::optional<std::string> name = repository.NameInTree(path);
  if (!name) return absent;
  if (*name == ".") return kInvalid("%s is a folder, not a file", path);
  ASSIGN_OR_RETURN(
      const auto commits,
      repository.Start({"rev-list", "--first-parent", "HEAD", "--"}));
  ASSIGN_OR_RETURN(const auto diffs,
                   repository.Start(DiffTreeCommand(name), "", commits.get()));
  CommitDiffReader reader(repository, *diffs);
  FileFollower follower(path, *name, known);
  while (!follower.done()) {
    ASSIGN_OR_RETURN(const std::optional<CommitDiff> diff, reader.Next());
    if (!diff) break;
    RETURN_IF_ERROR(follower.Take(*diff));
  }
  const absl::Status listed =
      follower.done() ? absl::OkStatus() : repository.Finish(*commits);
  if (!listed.ok() && !repository.HasHead()) {
    return kNotFound("the repository %s has no commits on HEAD",
                     repository.path());
  }
  RETURN_IF_ERROR(listed);
  if (!follower.found()) return absent;
  return std::move(follower).Finish();
}

absl::StatusOr<bool> HasEarlierHistory(const GitRepository& repository,
                                       const GitChange& change) {
  ASSIGN_OR_RETURN(std::vector<TreeChange> changes,
                   ChangesOfCommit(repository, change.commit, std::nullopt));
  if (changes.empty()) return false;  // It has no parent.
  const auto creates = [&](const TreeChange& entry) {
    return entry.before.absent() && entry.after.id == change.blob;
  };
  const auto created = std::find_if(changes.begin(), changes.end(), creates);
  if (created == changes.end()) return true;
  if (std::none_of(changes.begin(), changes.end(), [](const TreeChange& entry) {
        return entry.after.absent();
      })) {
    return false;
  }
  ASSIGN_OR_RETURN(
      changes, ChangesOfCommit(repository, change.commit, created->after.path));
  return std::none_of(changes.begin(), changes.end(), creates);
}

}  // namespace stemma
