// Takes a row of costs down the band of a box, in legs: by one push across each
// block that has a band matrix, and by sweeps between them.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/model/symbol_pair.h"
#include "core/weighted/band_matrices.h"

namespace stemma {

// Rows of the table, along a diagonal on which the two texts are equal.
struct DiagonalBlock : BandBlock {
  int64_t diagonal = 0;
};

// Longer sweeps are split into several legs.
int64_t MostLegRows(int64_t width, const RunContext& ctx);

// The distance of `box` if it is at most `bound`, and otherwise some larger
// number. With `segments`, and a distance within the bound, appends an optimal
// alignment as a box for each leg. That takes up to twice as long, and keeps
// O(sqrt(legs)) rows.
// Requires: blocks in order, whose `radius` holds the band of the bound.
absl::StatusOr<int64_t> WalkBand(SymbolPair& pair, const Box& box,
                                 int64_t bound, int64_t radius,
                                 absl::Span<const DiagonalBlock> blocks,
                                 RunContext& ctx,
                                 std::vector<Segment>* segments);

}  // namespace stemma
