// Walks through the parents of one document's versions, or of snapshots. A
// parent has a lower number than its child.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "storage/catalog.h"
#include "storage/snapshots.h"

namespace stemma {

// The versions that both groups descend from, and that no other such version
// descends from, oldest first. A version descends from itself.
// Cost: a read for each version of either group's ancestry since the oldest.
absl::StatusOr<std::vector<int64_t>> MergeBases(
    Catalog& catalog, const Document& document,
    const std::vector<int64_t>& ours, const std::vector<int64_t>& theirs);
absl::StatusOr<std::vector<int64_t>> MergeBases(Snapshots& snapshots,
                                                int64_t ours, int64_t theirs);

}  // namespace stemma
