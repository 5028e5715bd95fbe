#pragma once

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/plan/locate.h"

namespace stemma {

// FindBestFit under weights. It minimizes the distance less the potential of
// the stretch, and so under scores it maximizes the score.
absl::StatusOr<Location> FindWeightedFit(SymbolPair& pair, RunContext& ctx);

}  // namespace stemma
