// What the commands that compare have in common.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "cli/context.h"
#include "versioning/compare/comparator.h"

namespace stemma {

// --costs, --unit, --engine and the like.
OptionSpecs ComparingOptions();

// The operands A and B, and the options that go with them.
std::vector<OperandSpec> PairOperands();
OptionSpecs PairOptions();

// Errors: InvalidArgument, naming the option.
absl::StatusOr<Comparator> MakeComparator(Context& context, Store& store,
                                          Pairs pairs);

// --max, if it is given, and its limit on a comparator's values.
absl::StatusOr<std::optional<Decimal>> ReadMax(const Context& context);
int64_t LimitOf(const std::optional<Decimal>& max,
                const Comparator& comparator);

// Adds the field "distance" or "score".
JsonObject& AddValue(JsonObject& object, const Metric& metric,
                     std::optional<int64_t> value);

// With --explain, adds the plan to `result`, or else prints it as notes.
void Explain(Context& context, Comparator& comparator, JsonObject& result);

// Prints a listing of versions, as `lines` or as `entries`, with the plan.
void PrintVersions(Context& context, Comparator& comparator,
                   const std::string& lines, const JsonArray& entries);

// Prints a distance, or that it exceeds `max`.
Answer PrintDistance(Context& context, Comparator& comparator,
                     std::optional<int64_t> distance, const Decimal& max);

}  // namespace stemma
