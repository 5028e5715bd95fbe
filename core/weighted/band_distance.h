// Weighted distance for a piece whose anchors could not be cut because they
// repeat, such as edits in "abc" pasted a billion times (Gorbachev and
// Kociumaka, §7.1). A row of costs crosses the anchors by band matrices, and is
// swept across the rest, by phrases where the band is wide. Cost, for a band of
// k diagonals: O(log n) pushes of O(k) entries for each edit, and the matrices.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/weighted/weighted_guide.h"
#include "core/weighted/weighted_matrices.h"

namespace stemma {

// The distance if it is at most `bound`, and otherwise some larger number; or
// nothing if matrices do not pay. With `segments`, and a distance within the
// bound, appends an optimal alignment as smaller boxes.
// Errors: those of RunContext::Tick.
MaybeDistance BandMatrixDistance(SymbolPair& pair, const GuidedBox& piece,
                                 int64_t bound, WeightedMatrices& matrices,
                                 RunContext& ctx,
                                 std::vector<Segment>* segments);

// Its time if all the anchors repeat, which is not checked: on other text it
// soon gives nothing. Requires: bound >= the cost of the piece's shift.
// Cost: linear in the gaps.
double BandMatrixNanoseconds(const GuidedBox& piece, int64_t bound,
                             const RunContext& ctx);

}  // namespace stemma
