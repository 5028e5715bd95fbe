// Weighted distance for a piece whose anchors could not be cut because they
// repeat, such as 2 edits in "abc" pasted a billion times. A row of costs
// crosses the anchors by band matrices, and is swept across the rest. Cost: a
// product for each matrix, O(log n) of them an anchor if they exist, and the
// sweeps.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/weighted/weighted_guide.h"
#include "core/weighted/weighted_matrices.h"

namespace stemma {

// The distance if it is at most `bound`, and otherwise some larger number; or
// nothing if no matrix applies. With `segments`, and a distance within the
// bound, appends an optimal alignment as smaller boxes.
// Errors: ResourceExhausted if a stretch between matrices cannot be expanded.
MaybeDistance BandMatrixDistance(SymbolPair& pair, const GuidedBox& piece,
                                 int64_t bound, WeightedMatrices& matrices,
                                 RunContext& ctx,
                                 std::vector<Segment>* segments);

}  // namespace stemma
