// How a script states the text that it was made for.
#pragma once

#include <string_view>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "versioning/history/operation.h"

namespace stemma {

// An operation that accepts only the text of `root`, by its size and hash.
// Errors: ResourceExhausted beyond 16 GiB. Cost: linear.
absl::StatusOr<Operation> ExpectationOf(Grammar& grammar, const Symbol& root);

// FailedPrecondition unless `root`, which messages call `name`, is as an
// operation of the kind kExpect says. Errors: those of ExpectationOf too.
// Cost: linear for a hash, if the size is right; else O(log n) and the
// operation's own text.
absl::Status CheckExpectedText(Grammar& grammar, const Symbol& root, Unit unit,
                               const Operation& operation,
                               std::string_view name);

}  // namespace stemma
