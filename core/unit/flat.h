// Distances and alignments of flat texts: those expanded in memory. It takes
// the cheaper of wavefronts (for long texts 5 edits apart) and the sweep (for
// 5,000). Cost: about n + min(k^2, n k / 64), for length n and distance k.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/model/box.h"
#include "core/model/letters.h"
#include "core/model/run_context.h"
#include "core/unit/sweep.h"

namespace stemma {

struct FlatQuery {
  int64_t bound = 0;
  // Whether `bound` is the cost of a good alignment, so near the distance.
  bool bound_is_close = false;
  // Whether FlatAlign will follow, and can use a split.
  bool want_split = false;
  // The distance is known to be at least this.
  int64_t lower = 0;
  // A bound to try first, since the distance is likely to be a little less.
  std::optional<int64_t> guess;
  bool sweep_only = false;  // Wavefronts are known to be slower.
};

// The distance between the two texts, or nothing if it exceeds the bound.
absl::StatusOr<std::optional<Solution>> FlatDistance(const Letters& letters,
                                                     FlatQuery query,
                                                     RunContext& ctx);

// An optimal alignment, in linear memory (Hirschberg).
absl::StatusOr<Changes> FlatAlign(const Letters& letters,
                                  const Solution& solution, RunContext& ctx);

// Both, with no bound.
absl::StatusOr<Changes> FlatChanges(const Letters& letters, RunContext& ctx);

}  // namespace stemma
