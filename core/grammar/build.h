// Making new symbols from old ones (Gorbachev and Kociumaka, Theorem 5.11).
// Existing symbols keep their meaning. Below, n is the length of the longest
// text involved, and each cost bounds both the time and the new rules.
//
// Errors, for all: OutOfRange for a range outside its text or a result longer
// than kMaxBytes.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/grammar/grammar.h"

namespace stemma {

// `left` followed by `right`. Cost: O(log n).
absl::StatusOr<Symbol> Merge(Grammar& grammar, const Symbol& left,
                             const Symbol& right);

// Bytes [begin, end) of `root`. Cost: O(log n).
absl::StatusOr<Symbol> Substring(Grammar& grammar, const Symbol& root,
                                 int64_t begin, int64_t end);

// `base` repeated, or cut, to exactly `length` units.
// Errors: InvalidArgument if `base` is empty and `length` is not 0.
// Cost: O(log n).
absl::StatusOr<Symbol> Power(Grammar& grammar, const Symbol& base,
                             int64_t length, Unit unit);

// Bytes [begin, end) give way to `text`.
struct Replacement {
  int64_t begin = 0;
  int64_t end = 0;
  Symbol text;
};

// Applies replacements that are in order and do not overlap. Positions refer
// to `root`, and every subtree that none touches is shared with it.
// Cost: O(log n) for each replacement.
absl::StatusOr<Symbol> Splice(Grammar& grammar, const Symbol& root,
                              absl::Span<const Replacement> replacements);

}  // namespace stemma
