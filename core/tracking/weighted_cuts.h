#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/tracking/records.h"

namespace stemma {

// FindLastingCuts under weights. A cut's life counts the letters that edits add
// and remove. docs/costs.md gives the argument.
// Cost: a forward and a backward sweep, and four short ones for each cut.
absl::StatusOr<std::vector<Piece>> FindWeightedCuts(SymbolPair& pair,
                                                    int64_t distance,
                                                    RunContext& ctx);

// Its expected time.
double WeightedCutsNanoseconds(const Box& box, const RunContext& ctx);

}  // namespace stemma
