// Distances and alignments of texts in memory, by wavefronts or the vector
// kernel, whichever costs less.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/distance/box.h"
#include "core/distance/job.h"
#include "core/distance/letters.h"
#include "core/distance/sweep.h"

namespace stemma {

struct FlatQuery {
  int64_t bound = 0;
  // Whether `bound` is the cost of a good alignment, so near the distance.
  bool bound_is_close = false;
  // Whether FlatAlign will follow, and can use a split.
  bool want_split = false;
  // The distance is known to be at least this.
  int64_t lower = 0;
};

// The distance between the two texts, or nothing if it exceeds the bound.
absl::StatusOr<std::optional<Solution>> FlatDistance(const Letters& letters,
                                                     FlatQuery query, Job& job);

// An optimal alignment, in linear memory (Hirschberg).
absl::StatusOr<Changes> FlatAlign(const Letters& letters,
                                  const Solution& solution, Job& job);

// Both, with no bound.
absl::StatusOr<Changes> FlatChanges(const Letters& letters, Job& job);

}  // namespace stemma
