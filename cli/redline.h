// `diff --format docx`.
#pragma once

#include "cli/context.h"

namespace stemma {

// --output, --author and --date.
OptionSpecs RedlineOptions();

// Errors: InvalidArgument if one of those is given for another format.
absl::Status CheckRedlineOptions(const Arguments& arguments);

absl::StatusOr<Answer> RunRedline(Context& context, const OperandPair& operands,
                                  const CompareSettings& settings);

}  // namespace stemma
