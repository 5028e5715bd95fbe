#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "versioning/compare/comparator.h"

namespace stemma {

struct UnifiedStyle {
  int64_t context = 0;       // Unchanged lines around each change.
  bool for_reading = false;  // Controls are spelled out.
  bool colour = false;
};

// Streams changed lines as a unified diff that `patch` and `git apply` accept.
// No changes print nothing.
absl::Status WriteUnified(Grammar& grammar, const Text& from, const Text& to,
                          const Sides& sides, const Changes& lines,
                          const UnifiedStyle& style, TextSink sink);

// Only the hunks, of the sides' bytes as they are.
absl::Status WriteUnifiedHunks(Grammar& grammar, const Sides& sides,
                               const Changes& lines, const UnifiedStyle& style,
                               TextSink sink);

}  // namespace stemma
