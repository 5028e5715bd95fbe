#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/revision.h"
#include "versioning/upkeep/repack.h"

namespace stemma {

// What dropping a version changes.
struct VersionDrop {
  std::string document;
  int64_t number = 0;
  // What names the version now names its first parent. If this is 0, it ends.
  int64_t parent = 0;
  int64_t new_head = 0;  // 0 if the head stays.
  std::vector<int64_t> children;
  std::vector<std::string> tags;  // They always end.
  std::vector<std::string> branches;
  int64_t snapshots = 0;  // That brought the version into the folder.
  int64_t ended_pairs = 0;
  // The versions that keep some of the text that it wrote.
  std::vector<VersionRanges> heirs;
  bool file_has_it = false;  // For the service to set.

  friend bool operator==(const VersionDrop&, const VersionDrop&) = default;
};

// Prepares to drop a version, in the store's transaction and in `alterations`.
// Repack then does it. A record without text or message keeps the number taken,
// and says who wrote the text that lives on. Children get its parents.
// Errors: FailedPrecondition for a document's only version.
// Cost: linear in the store's versions and rules.
absl::StatusOr<VersionDrop> PlanVersionDrop(Store& store,
                                            const Revision& revision,
                                            Alterations& alterations);

}  // namespace stemma
