// Where each file that a commit changed comes from.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "versioning/exchange/git_diff.h"
#include "versioning/exchange/git_graph.h"

namespace stemma {

// The same file in one of the commit's parents.
struct GitForerunner {
  size_t parent = 0;  // 0 for the first.
  std::string path;
  bool same_bytes = false;
};

struct GitFile {
  TreeEntry entry;
  std::vector<GitForerunner> forerunners;  // By parent; only regular files.

  // Whether its blob has anything that no parent has.
  bool needs_blob() const;
};

// How a commit differs from its first parent.
struct GitFiles {
  std::vector<std::string> removed;  // With the old paths of renames.
  std::vector<GitFile> placed;
};

// The files of these nodes, with the renames that `git diff -M` finds against
// each parent. Errors: those of GitRepository.
absl::StatusOr<std::vector<GitFiles>> ReadGitFiles(
    const GitRepository& repository, const GitGraph& graph,
    absl::Span<const int64_t> nodes);

}  // namespace stemma
