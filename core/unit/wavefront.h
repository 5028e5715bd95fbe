// Edit distance by wavefronts (Landau and Vishkin): for each cost in turn, the
// furthest cell of each diagonal that this cost reaches. For "abcde" against
// "abxde", cost 0 reaches past "ab", and cost 1 reaches the end.
//
// Cost: with distance k and length difference d, O(k (k - d + 1)) extensions of
// a match and O(k - d + 1) memory, whatever the lengths. `Pair` is Letters or
// SymbolPair.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/model/box.h"
#include "core/model/run_context.h"

namespace stemma {

// The cells of a run that ends at `bound`.
double WavefrontCells(const Box& box, int64_t bound);

// The largest bound whose run has at most `cells`. It may be below MinCost.
int64_t WavefrontReach(const Box& box, double cells);

// The distance across `box`, or nothing if it exceeds `bound`. The cost follows
// the distance, however loose the bound is.
template <typename Pair>
MaybeDistance WavefrontDistance(Pair& pair, const Box& box, int64_t bound,
                                RunContext& ctx);

// Whether the shorter side is a subsequence of the longer, so that the distance
// is MinCost. Gives up, with false, after skipping `max_skips` letters.
// If `changes` is set and the answer is true, appends the alignment.
template <typename Pair>
absl::StatusOr<bool> Embed(Pair& pair, const Box& box, int64_t max_skips,
                           RunContext& ctx, Changes* changes);

// Appends an optimal alignment of a box whose distance is `distance`, in at
// most twice the time of a run.
template <typename Pair>
absl::Status WavefrontAlign(Pair& pair, const Box& box, int64_t distance,
                            RunContext& ctx, Changes& changes);

}  // namespace stemma
