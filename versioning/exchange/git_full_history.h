// The history of one file in git, with the commits of merged branches.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "storage/catalog.h"
#include "versioning/exchange/git_history.h"

namespace stemma {

struct GitFullHistory {
  // Its changes are to become the document's next versions, in their order.
  GitHistory history;
  int64_t head = 0;  // The version that the file has at HEAD, or had last.
  // Some changes are left out for being older than one that the document holds.
  bool incomplete = false;
};

// A change for each commit that gave the file a content which none of its
// parents had, through renames and past deletions. So a merge that takes one
// side's file is no version, and one that combines them has several parents.
//
// Errors: those of FollowFile.
// Cost: linear in all commits, for each name that the file has had.
absl::StatusOr<GitFullHistory> FollowFileFully(const GitRepository& repository,
                                               const std::string& path,
                                               const Document& document,
                                               const HeldVersions& held);

}  // namespace stemma
