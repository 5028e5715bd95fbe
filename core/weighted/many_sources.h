// The smallest weighted matrices, by a sweep that follows one starting cell, a
// source, in each vector lane. Paths may also step backward, losing
// Weights::steepest, so that every entry is finite and the matrix is Monge.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/monge/condensed.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {

// The negated gains from each cell of the left and top borders of `box` to each
// of the bottom and right ones, both from the bottom left corner on.
// Cost: O(rows * columns * (rows + columns)).
CondensedMatrix BoundaryBySources(const WeightedLetters& letters,
                                  const Box& box, RunContext& ctx);
double BoundaryBySourcesNanoseconds(const Box& box, const RunContext& ctx);

// With a width of 1 more than the table's shift, the negated gains from as many
// cells at the start of its first row to as many at the end of its last, over
// paths that keep about to the band between them. Cost: O(rows * width^2).
// Errors: those of RunContext::Tick.
absl::StatusOr<CondensedMatrix> BandBySources(const WeightedLetters& letters,
                                              RunContext& ctx);
double BandBySourcesNanoseconds(int64_t rows, int64_t width,
                                const RunContext& ctx);

}  // namespace stemma
