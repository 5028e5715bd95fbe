#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/weighted/band_distance.h"
#include "core/weighted/letter_sums.h"

namespace stemma {

// As TiledDistance, under weights: a vector is pushed through the boundary
// matrices of the tiles in the band (after Charalampopoulos, Kociumaka and
// Mozes, §4). An alignment comes as a segment through each tile.
//
// Gives nothing if that would take longer than `budget_ns`, or cannot be done.
absl::StatusOr<std::optional<int64_t>> WeightedTiledDistance(
    SymbolPair& pair, int64_t bound, double budget_ns, LetterSums& sums,
    WeightedMatrices& matrices, RunContext& ctx,
    std::vector<Segment>* segments);

}  // namespace stemma
