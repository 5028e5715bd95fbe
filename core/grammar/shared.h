#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/match/match.h"

namespace stemma {

// Bytes [begin, end) of a symbol.
struct SymbolRange {
  Symbol root;
  int64_t begin = 0;
  int64_t end = 0;
};

// The matches between two stretches that follow from shared rules and shared
// stored text, in order and disjoint in `to`. Positions count bytes of the
// roots. No text is read. After opening `max_rules` rules it settles for the
// matches found so far, which are the longest.
// Cost: O(u log u), for u rules that only one side has.
absl::StatusOr<std::vector<Match>> SharedMatches(Grammar& grammar,
                                                 const SymbolRange& from,
                                                 const SymbolRange& to,
                                                 int64_t max_rules);

}  // namespace stemma
