// What the commands that take --estimate have in common.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cli/context.h"

namespace stemma {

// --estimate, with this help, and --seed.
OptionSpecs EstimateOptions(const std::string& help);

// The seed, if `sampling` is implied or --engine asks for it. It then notes
// that the answer is probabilistic.
absl::StatusOr<std::optional<uint64_t>> ReadSeed(Context& context,
                                                 bool sampling = false);

// "LOWER..UPPER", of the distance or the score.
std::string FormatEstimate(const Metric& metric, const Bounds& values);

// Adds the fields "lower" and "upper", and those of sampling.
JsonObject& AddEstimate(JsonObject& object, const Metric& metric,
                        const std::optional<ValueEstimate>& estimate);

}  // namespace stemma
