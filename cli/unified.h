#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "versioning/comparator.h"

namespace stemma {

// Streams changed lines as a unified diff that `patch` and `git apply` accept,
// with `context` unchanged lines around each change. No changes print nothing.
absl::Status WriteUnified(Grammar& grammar, const Text& from, const Text& to,
                          const Sides& sides, const Changes& lines,
                          int64_t context, TextSink sink);

}  // namespace stemma
