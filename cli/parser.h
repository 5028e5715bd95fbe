#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/arguments.h"
#include "cli/command.h"

namespace stemma {

struct Invocation {
  const Command* command = nullptr;  // Null if only `text` was asked for.
  Arguments arguments;
  std::string text;  // The help, or the version.
};

// `words` leaves out the program's name. Errors: InvalidArgument, with a hint.
absl::StatusOr<Invocation> ParseCommandLine(std::vector<std::string> words);

}  // namespace stemma
