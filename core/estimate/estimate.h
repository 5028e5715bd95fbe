#pragma once

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/run_context.h"

namespace stemma {

struct Estimate {
  Bounds bounds;
  Work work;
};

// Bounds on the distance that are always true. The upper one is the cost of a
// guide. The lower one is the best that the lengths, the counts of letters and
// the seeds show: "aaab" needs at least 2 edits to become "abbb". The options'
// limits do not apply.
// Errors: DeadlineExceeded. Cost: about linear in the text that is not shared.
absl::StatusOr<Estimate> EstimateDistance(Grammar& grammar, const Symbol& from,
                                          const Symbol& to,
                                          const DistanceOptions& options);

// The upper bound alone. Requires: no weights.
absl::StatusOr<int64_t> GuideCost(Grammar& grammar, const Symbol& from,
                                  const Symbol& to,
                                  const DistanceOptions& options);

}  // namespace stemma
