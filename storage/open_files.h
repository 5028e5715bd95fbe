// Staying within the process's limit on open files (`ulimit -n`).
#pragma once

#include <cstdint>

#include "absl/status/status.h"

namespace stemma {

// The soft limit.
int64_t OpenFileLimit();

// Checks that `count` more files can be opened. If they cannot, it first raises
// the soft limit as far as the hard one allows.
// Errors: ResourceExhausted. Cost: two system calls for each file.
absl::Status MakeRoomForFiles(int64_t count);

}  // namespace stemma
