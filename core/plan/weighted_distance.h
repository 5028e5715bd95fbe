#pragma once

#include "absl/status/status.h"
#include "core/grammar/grammar.h"
#include "core/model/run_context.h"

namespace stemma {

// What Distance and Align do under weights; docs/costs.md gives the plan.
// `bounds` and `steps` are as in SolvePieces. Requires: weights that fit.
absl::Status CompareWeighted(Grammar& grammar, const Symbol& from,
                             const Symbol& to, RunContext& ctx, Bounds& bounds,
                             Changes* steps);

}  // namespace stemma
