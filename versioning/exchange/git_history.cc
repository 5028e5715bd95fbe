#include "versioning/exchange/git_history.h"

#include <algorithm>
#include <optional>

#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "versioning/exchange/git_diff.h"

namespace stemma {
namespace {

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

}  // namespace

std::string GitOrigin(const GitChange& change) {
  return "git commit " + change.commit + " blob " + change.blob;
}

std::optional<GitChange> ParseGitOrigin(const std::string& origin) {
  const std::vector<std::string> words = absl::StrSplit(origin, ' ');
  if (words.size() != 5) return std::nullopt;
  GitChange change{words[2], words[4]};
  if (GitOrigin(change) != origin) return std::nullopt;
  return change;
}

int64_t FindHeld(const HeldVersions& held, const GitChange& change) {
  if (held.empty()) return 0;
  auto found = held.find(GitOrigin(change));
  if (found == held.end()) found = held.find(change.commit);
  return found == held.end() ? 0 : found->second;
}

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
                   repository.Start(DiffTreeCommand(FollowingFile(*name)), "",
                                    commits.get()));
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

absl::StatusOr<std::set<std::string>> AuthorsBehindMerges(
    const GitRepository& repository, const std::string& path,
    const GitHistory& history) {
  // The oldest commit may have no parent.
  const auto list = [&](std::vector<std::string> words) {
    words.insert(words.begin(),
                 {"rev-list", "--ignore-missing", history.changes.back().commit,
                  "^" + history.changes.front().commit + "^1"});
    return repository.Lines(words);
  };
  ASSIGN_OR_RETURN(const auto line, list({"--first-parent", "--"}));
  const std::set<std::string> on_line(line.begin(), line.end());
  std::vector<std::string> words = {
      "--no-merges",
      "--full-history",
      "--encoding=UTF-8",
      "--format=%H %an <%ae>",
      "--",
      LiteralPathspec(repository.NameInTree(path).value_or(path))};
  for (const std::string& name : history.earlier_names) {
    words.push_back(LiteralPathspec(name));
  }
  ASSIGN_OR_RETURN(const auto commits, list(words));
  std::set<std::string> authors;
  for (const std::string& commit : commits) {
    const size_t space = commit.find(' ');
    const std::string id = commit.substr(0, space);
    if (id != "commit" && !on_line.contains(id)) {
      authors.insert(commit.substr(space + 1));
    }
  }
  return authors;
}

absl::StatusOr<bool> HasEarlierHistory(const GitRepository& repository,
                                       const GitChange& change) {
  ASSIGN_OR_RETURN(auto diffs, DiffCommits(repository, {{change.commit}}, {}));
  const std::vector<TreeChange> changes = std::move(diffs[0]);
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
  ASSIGN_OR_RETURN(diffs, DiffCommits(repository, {{change.commit}},
                                      FollowingFile(created->after.path)));
  return std::none_of(diffs[0].begin(), diffs[0].end(), creates);
}

}  // namespace stemma
