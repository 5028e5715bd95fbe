// The guide under weights, and its certified cuts (Gorbachev and Kociumaka,
// §7.2). It is an optimal Levenshtein alignment whose gaps are priced again: if
// a substitution costs 5 and a gap 2, the gap "a" to "b" costs 4, as a deletion
// and an insertion. Cost: about linear in the gaps.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/unit/guide.h"
#include "core/weighted/letter_sums.h"

namespace stemma {

// The equal stretches before, between and after the gaps. Any may be empty.
std::vector<Box> AnchorsOf(const GuidedBox& piece);

// What the gaps show of a piece's distance.
Bounds WeightedBounds(const GuidedBox& piece, const Weights& weights);

// Groups the changes of an optimal Levenshtein alignment into gaps, and prices
// them. Requires: free matches.
absl::StatusOr<std::vector<Gap>> WeightedGuide(SymbolPair& pair,
                                               const Changes& edits,
                                               LetterSums& sums,
                                               RunContext& ctx);

// Splits `piece` as CutGuide does, reading at most about `max_bytes`. Anchors
// that some optimal alignment follows are left out. Where a match is not always
// best, a part keeps as much of its outer anchors as certifies its ends.
absl::StatusOr<std::vector<GuidedBox>> CutWeightedPiece(SymbolPair& pair,
                                                        const GuidedBox& piece,
                                                        int64_t bound,
                                                        int64_t max_bytes,
                                                        RunContext& ctx);

}  // namespace stemma
