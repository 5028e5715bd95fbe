// The smallest weighted matrices, by a sweep that follows one starting cell, a
// source, in each vector lane. Paths may also step backward, losing
// Weights::steepest, so that every entry is finite and the matrix is Monge.
#pragma once

#include <cstdint>

#include "core/model/run_context.h"
#include "core/monge/condensed.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {

// The negated gains from each cell of the left and top borders of the table to
// each of the bottom and right ones, both from the bottom left corner on.
// Cost: O(rows * columns * (rows + columns)).
CondensedMatrix BoundaryMatrix(const WeightedLetters& letters,
                               const RunContext& ctx);

// In the table of `letters.to` against itself, the costs from the cells within
// `radius` of the diagonal in row `radius`, to those in the row as far from the
// end, over paths that stay about that near. Cost: O(length * radius^2).
CondensedMatrix BandMatrix(const WeightedLetters& letters, int64_t radius,
                           const RunContext& ctx);

}  // namespace stemma
