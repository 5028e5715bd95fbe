// A guide is a good alignment that is quick to find, and so an upper bound on
// the distance. It is a chain of long exact matches, the anchors, with each gap
// between them aligned alone. This one costs 3 + 4:
//
//   from:  [cat] sat on the [mat]
//   to:    [dog] sat on the [sofa]
//
// Cost: about linear in the text that the two versions do not share.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/match/match.h"
#include "core/model/box.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"

namespace stemma {

struct Gap {
  Box box;
  int64_t cost = 0;    // Of some alignment of the box.
  bool exact = false;  // Whether none costs less.
  // Under weights: the box's Levenshtein distance, and the alignment that has
  // `cost`, unless a sweep found that cost.
  int64_t edits = 0;
  Changes steps;
};

// Gaps in order. The text between two neighbours is an anchor, and is equal.
using Guide = absl::Span<const Gap>;

// From the first gap's beginning to the last one's end. Requires: a gap.
inline Box BoxOf(Guide guide) {
  return {guide.front().box.begin, guide.back().box.end};
}

int64_t CostOf(Guide guide);

// A box and the gaps inside it. It may begin or end with part of an anchor.
struct GuidedBox {
  Box box;
  Guide gaps;
};

// The chain of matches that shared rules and shared stored text show in a box,
// all in bytes. Cost: about the rules that the two sides do not share.
absl::StatusOr<std::vector<Match>> SharedAnchors(SymbolPair& pair,
                                                 const Box& bytes,
                                                 int64_t max_rules);

// Adds anchors by hashing what `shared` leaves out. Returns the gaps that
// remain, in the options' unit, each with the cost of replacing it whole.
absl::StatusOr<std::vector<Gap>> FindGaps(SymbolPair& pair, const Box& bytes,
                                          absl::Span<const Match> shared,
                                          RunContext& ctx);

// Both steps, for a caller that only needs to know where the texts may differ.
absl::StatusOr<Changes> GapBoxes(SymbolPair& pair, const Box& bytes,
                                 RunContext& ctx);

// Aligns each gap, and drops anchors that cost more than they save.
absl::Status PriceGaps(SymbolPair& pair, std::vector<Gap>& gaps,
                       RunContext& ctx);

}  // namespace stemma
