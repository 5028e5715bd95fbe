#pragma once

#include "absl/status/statusor.h"
#include "core/alignment/locate.h"
#include "core/distance/job.h"
#include "core/distance/symbol_pair.h"

namespace stemma {

// FindBestFit under weights. It minimizes the distance less the potential of
// the stretch, and so under scores it maximizes the score.
absl::StatusOr<Location> FindWeightedFit(SymbolPair& pair, Job& job);

}  // namespace stemma
