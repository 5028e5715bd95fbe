// The commits of a git repository, and their names.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/exchange/git_repository.h"

namespace stemma {

struct GitNode {
  std::string id;
  // Indexes of earlier nodes. Grafts and shallowness count, as for `git log`.
  std::vector<int64_t> parents;
};

struct GitName {
  std::string name;  // Without "refs/heads/" or "refs/tags/".
  int64_t node = 0;
  bool branch = false;
  bool annotated = false;
};

struct GitGraph {
  std::vector<GitNode> nodes;  // Parents first, and otherwise by time.
  int64_t head = 0;
  std::vector<GitName> names;  // Branches first.
};

// The commits that HEAD reaches.
// Errors: NotFound if there are none; those of GitRepository.
absl::StatusOr<GitGraph> ReadHeadGraph(const GitRepository& repository);

// The same with the local branches and the tags, and all that they reach. If
// HEAD has no commit, the head is the branch "main", "master" or the first.
absl::StatusOr<GitGraph> ReadWholeGraph(const GitRepository& repository);

}  // namespace stemma
