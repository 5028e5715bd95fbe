#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/model/symbol_pair.h"

namespace stemma {

// Requires: a letter. Cost: linear.
int64_t ShortestPeriod(absl::Span<const uint32_t> text);

// Where the first of a word's rotations, in alphabetical order, begins.
// Cost: linear.
int64_t LeastRotation(absl::Span<const uint32_t> word);

// Letters [begin, end), which repeat `word`, of `period` letters. The run
// begins at the least rotation, so "bcabca" and "cabcab" both give "abc".
struct PeriodicRun {
  int64_t begin = 0;
  int64_t end = 0;
  int64_t period = 0;
  std::string word;
};

// If the `window` letters from `begin` on hold a period twice, its run, up to
// `end`. Requires: one text on both sides of `itself`; 2 <= window <= end -
// begin. Cost: linear in the window, and a common-prefix query.
absl::StatusOr<std::optional<PeriodicRun>> FindPeriodicRun(
    SymbolPair& itself, int64_t begin, int64_t end, int64_t window, Unit unit);

}  // namespace stemma
