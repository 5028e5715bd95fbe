#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/weighted/weighted_guide.h"
#include "core/weighted/weighted_matrices.h"

namespace stemma {

// A stretch of an optimal alignment whose steps are yet to be found.
struct Segment {
  Box box;
  int64_t cost = 0;
};

// The distance across `piece` if it is at most `bound`, and otherwise some
// larger number, from a row of costs that leaps over the anchors by band
// matrices and is swept across the rest. With `segments`, and a distance within
// the bound, appends an optimal alignment as smaller boxes.
//
// Gives nothing if there is no leap to take.
// Errors: ResourceExhausted if a stretch between leaps cannot be expanded.
absl::StatusOr<std::optional<int64_t>> BandMatrixDistance(
    SymbolPair& pair, const WeightedPiece& piece, int64_t bound,
    WeightedMatrices& matrices, RunContext& ctx,
    std::vector<Segment>* segments);

}  // namespace stemma
