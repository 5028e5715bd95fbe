// Solving the independent pieces of a comparison.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/unit/guide.h"

namespace stemma {

// The expected time to solve a piece, as far as `limit`.
double SolveNanoseconds(Guide piece, int64_t limit, const RunContext& ctx);

// Finds the sum of the pieces' distances, on several threads if that pays.
//
// `bounds` starts true and is kept so, so it is of use after an error too. On
// success its two ends are equal, or its lower one exceeds `limit`. In the
// first case `changes`, if set, receives an optimal alignment.
// Errors: ResourceExhausted for a piece beyond both limits of Tuning.
absl::Status SolvePieces(SymbolPair& pair, const std::vector<Guide>& pieces,
                         int64_t limit, RunContext& ctx, Bounds& bounds,
                         Changes* changes);

}  // namespace stemma
