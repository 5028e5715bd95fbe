// The exact edit distance between two symbols, and an optimal alignment. This
// is the one entry to the engines; docs/distance.md says how it picks them.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/box.h"
#include "core/model/options.h"

namespace stemma {

struct Comparison {
  // Nothing if the distance exceeds DistanceOptions::max.
  std::optional<int64_t> distance;
  // From Align only, and only with a distance. Positions count the unit.
  // Under weights, they are steps as in AddStep.
  Changes changes;
  Work work;
};

// Under Unit::kChar both symbols must spell text. Memory is linear in the
// stretches that differ.
//
// Errors: ResourceExhausted for texts that are both enormous and far apart;
// DeadlineExceeded, naming the bounds reached; InvalidArgument for a vector
// form that the processor lacks.
absl::StatusOr<Comparison> Distance(Grammar& grammar, const Symbol& from,
                                    const Symbol& to,
                                    const DistanceOptions& options);

absl::StatusOr<Comparison> Align(Grammar& grammar, const Symbol& from,
                                 const Symbol& to,
                                 const DistanceOptions& options);

}  // namespace stemma
