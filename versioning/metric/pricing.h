#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/model/weights.h"
#include "core/tokens/tokenizer.h"
#include "versioning/metric/metric.h"

namespace stemma {

// A metric's costs as the engines take them: the smallest integers that are in
// the same proportions.
struct Pricing {
  Costs costs = Costs::kLevenshtein;
  std::optional<Weights> weights;  // If the costs are neither of those.
  // A value is this times the distance; under scores, this times half of the
  // distance less the potentials.
  int64_t step = 1;
  // No letter adds more than this to a value or to any sum on the way.
  int64_t most_per_letter = 1;
};

// Errors, naming the line: InvalidArgument for a field that is not one letter;
// OutOfRange for a cost that is too large, or too many letters.
absl::StatusOr<Pricing> Price(const Metric& metric, Tokenizer& tokenizer);

}  // namespace stemma
