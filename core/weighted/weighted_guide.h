// The guide of a weighted comparison, which is the Levenshtein alignment priced
// under the weights, and its certified cuts (Gorbachev and Kociumaka, §7.2).
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/weighted/letter_sums.h"

namespace stemma {

// A place where the texts differ.
struct Site {
  Box box;
  int64_t edits = 0;   // Its Levenshtein distance.
  int64_t cost = 0;    // Of some alignment of it.
  bool exact = false;  // Whether none costs less.
  Changes steps;       // That alignment, if it is not the result of a sweep.
};

// A stretch of the table with its sites, in order. The rest is anchors, where
// the texts are equal.
struct WeightedPiece {
  Box box;
  absl::Span<const Site> sites;

  int64_t upper() const;
  int64_t lower(const Weights& weights) const;
  // One more than the sites; any may be empty.
  std::vector<Box> Anchors() const;
};

// Groups the changes of an optimal Levenshtein alignment into sites, and prices
// them. Requires: free matches. Cost: about linear in the sites.
absl::StatusOr<std::vector<Site>> FindSites(SymbolPair& pair,
                                            const Changes& edits,
                                            LetterSums& sums, RunContext& ctx);

// Splits `piece` as CutGuide does, reading at most about `max_bytes`. Anchors
// that some optimal alignment follows are left out. Where a match is not always
// best, a part keeps as much of its outer anchors as certifies its ends.
absl::StatusOr<std::vector<WeightedPiece>> CutWeightedPiece(
    SymbolPair& pair, const WeightedPiece& piece, int64_t bound,
    int64_t max_bytes, RunContext& ctx);

}  // namespace stemma
