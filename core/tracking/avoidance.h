#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"

namespace stemma {

// Two lower bounds on what a path pays to pass letters [begin, end) of an
// anchor without touching it, while it keeps within `radius` diagonals of it.
// Positions are columns of `pair`. Both hold under unit and indel costs.

// Counts seeds, which gives about 1 for 12 letters of prose. Cost: linear.
absl::StatusOr<int64_t> AvoidanceBySeeds(SymbolPair& pair, int64_t begin,
                                         int64_t end, int64_t radius,
                                         RunContext& ctx);

// Aligns the text with itself, its own matches forbidden, which gives several
// times more. Cost: O(n^2 / 64), for the n letters in reach.
absl::StatusOr<int64_t> AvoidanceByTable(SymbolPair& pair, int64_t begin,
                                         int64_t end, int64_t radius,
                                         RunContext& ctx);

}  // namespace stemma
