// As core/unit/tiling.h, under weights (after Charalampopoulos, Kociumaka and
// Mozes, §4). A matrix costs about a thousand sweeps of its tile, so this pays
// only where tiles recur that often, as in a block pasted a million times.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/symbol_pair.h"
#include "core/weighted/letter_sums.h"
#include "core/weighted/weighted_matrices.h"

namespace stemma {

// As TiledDistance. An alignment comes as a segment in each tile.
MaybeDistance WeightedTiledDistance(SymbolPair& pair, int64_t bound,
                                    double budget_ns, LetterSums& sums,
                                    WeightedMatrices& matrices, RunContext& ctx,
                                    std::vector<Segment>* segments);

}  // namespace stemma
