// The history of one file in a git repository.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "versioning/exchange/git_repository.h"

namespace stemma {

// A file's content at a commit.
struct GitChange {
  std::string commit;
  std::string blob;
  bool symbolic_link = false;
  // Only in a full history: the versions that it is made from.
  std::vector<int64_t> parents;
};

// A version's origin. Stores hold this form, and a later import finds its place
// by it.
std::string GitOrigin(const GitChange& change);
std::optional<GitChange> ParseGitOrigin(const std::string& origin);

// The numbers of a document's versions, by their GitOrigin; or by the commit
// alone, where the whole repository was imported.
using HeldVersions = absl::flat_hash_map<std::string, int64_t>;
int64_t FindHeld(const HeldVersions& held, const GitChange& change);  // Or 0.

struct GitHistory {
  // The commits that gave the file new content, oldest first.
  std::vector<GitChange> changes;
  // Whether older changes were left out for being known.
  bool met_known = false;

  // What else happened to the file in that time.
  std::vector<std::string> earlier_names;  // Newest first.
  int64_t deletions = 0;
  bool deleted_at_head = false;
  bool was_executable = false;
  bool was_submodule_or_folder = false;
};

// The history that `git log --follow --first-parent` shows: through renames and
// copies, and past deletions. It stops at the latest commit where the file's
// content is `known`. See GitRepository::NameInTree for `path`.
//
// Errors: NotFound if no commit has the file; InvalidArgument for a folder or a
// submodule; those of GitRepository.
// Cost: linear in the commits passed. Where the file first appears, git
// compares it with every file of the commit before.
absl::StatusOr<GitHistory> FollowFile(
    const GitRepository& repository, const std::string& path,
    absl::FunctionRef<bool(const GitChange&)> known);

// Who changed the file on the branches that the merges of `history` bring in.
// Requires: some changes. Errors: those of GitRepository.
absl::StatusOr<std::set<std::string>> AuthorsBehindMerges(
    const GitRepository& repository, const std::string& path,
    const GitHistory& history);

// Whether the file of `change` was in the commit's first parent, perhaps under
// another name. Copies are looked for only in a commit that deletes a file,
// since that search reads the whole tree. Errors: those of GitRepository.
absl::StatusOr<bool> HasEarlierHistory(const GitRepository& repository,
                                       const GitChange& change);

}  // namespace stemma
