// What the commands that compare have in common.
#pragma once

#include <cstdint>
#include <optional>

#include "cli/context.h"

namespace stemma {

// --costs, --unit, --engine and the like.
OptionSpecs ComparingOptions();

// The operands A and B, and the options that go with them.
std::vector<OperandSpec> PairOperands();
OptionSpecs PairOptions();

// Reads those options, and --max and --estimate.
// Errors: InvalidArgument, naming the option.
absl::StatusOr<CompareSettings> ReadSettings(Context& context);

// Adds the field "distance" or "score".
JsonObject& AddValue(JsonObject& object, const Metric& metric,
                     std::optional<int64_t> value);

// As Context::PrintLines. With --explain, the plan is added to `result`, or
// printed as a note.
void PrintExplained(Context& context, const CompareSettings& settings,
                    std::string_view lines, JsonObject result);

// Prints a distance, or that it is over the maximum.
Answer PrintDistance(Context& context, const CompareSettings& settings,
                     std::optional<int64_t> distance);

}  // namespace stemma
