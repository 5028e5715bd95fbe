#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/run_context.h"
#include "core/tracking/records.h"

namespace stemma {

// The expected time of FindLastingCuts; infinite if the texts cannot be
// expanded.
double LastingCutsNanoseconds(const Box& box, int64_t distance,
                              const RunContext& ctx);

// Splits a pair whose distance is known into pieces, at cuts that stay on an
// optimal alignment under any edits of either text that cost at most the cut's
// life in all and keep off its guard. Longer anchors give longer lives.
// docs/alignments.md gives the argument. Cost: a forward and a backward sweep.
absl::StatusOr<std::vector<Piece>> FindLastingCuts(Grammar& grammar,
                                                   const Symbol& from,
                                                   const Symbol& to,
                                                   int64_t distance,
                                                   RunContext& ctx);

}  // namespace stemma
