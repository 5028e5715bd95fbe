// Edit scripts as JSON Lines. docs/edits.md gives the format.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/operation.h"

namespace stemma {

// Reads a script file. Blank lines, CRLF and byte-order marks are accepted.
// Errors: InvalidArgument or OutOfRange, starting with the line's number.
absl::StatusOr<std::vector<Operation>> ParseScript(std::string bytes);

// One line of a script, without its newline.
std::string FormatOperation(const Operation& operation);

}  // namespace stemma
