// Weighted distances and alignments of texts in memory: two sweeps meet in the
// middle row, and the halves are aligned in turn (Hirschberg). If a gap costs 2
// and a substitution 3, "kitten" is 8 from "sitting". Cost: O(length * band
// width), in linear memory.
#pragma once

#include <cstdint>

#include "core/model/run_context.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {

// The distance across `box`, up to `bound`. Unless the bound is `close` to the
// distance, a narrow band is tried first. With `steps`, and a distance, appends
// an optimal alignment. Errors: DeadlineExceeded.
MaybeDistance WeightedFlatDistance(const WeightedLetters& letters,
                                   const Box& box, int64_t bound, bool close,
                                   RunContext& ctx, Changes* steps);

}  // namespace stemma
