// What the commands that take --estimate have in common.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "cli/context.h"
#include "versioning/compare/estimator.h"

namespace stemma {

// --estimate, with this help, and --seed.
OptionSpecs EstimateOptions(const std::string& help);

// The seed, if `sampling` is implied or --engine asks for it. It then notes
// that the answer is probabilistic.
absl::StatusOr<std::optional<uint64_t>> ReadSeed(Context& context,
                                                 bool sampling = false);

// "LOWER..UPPER", of the distance or the score.
std::string FormatGuess(const Metric& metric, const Bounds& values);

// Adds the fields "lower" and "upper", and those of sampling.
JsonObject& AddGuess(JsonObject& object, const Metric& metric,
                     const std::optional<Guess>& guess);

}  // namespace stemma
