// A guide is a good alignment that is quick to find: long exact matches, its
// anchors, with a local alignment of each gap between them. Its cost bounds the
// distance from above.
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
};

// Gaps in order. The text between two neighbours is an anchor, and is equal.
using Guide = absl::Span<const Gap>;

// From the first gap's beginning to the last one's end. Requires: a gap.
inline Box BoxOf(Guide guide) {
  return {guide.front().box.begin, guide.back().box.end};
}

int64_t CostOf(Guide guide);

// The chain of matches that the grammar shows in a box. Both count bytes.
// Cost: about the rules that the two sides do not share.
absl::StatusOr<std::vector<Match>> SharedAnchors(SymbolPair& pair,
                                                 const Box& bytes,
                                                 RunContext& ctx);

// Adds anchors found by hashing the gaps of `shared`, and returns the gaps that
// are left, in the job's unit, each with the cost of replacing it whole.
// Cost: about linear in the gaps.
absl::StatusOr<std::vector<Gap>> FindGaps(SymbolPair& pair, const Box& bytes,
                                          absl::Span<const Match> shared,
                                          RunContext& ctx);

// Both steps, for a caller that only needs to know where the texts may differ.
absl::StatusOr<Changes> GapBoxes(SymbolPair& pair, const Box& bytes,
                                 RunContext& ctx);

// Lowers the costs by aligning each gap, and drops anchors that cost more than
// they save. Cost: about linear in the gaps.
absl::Status PriceGaps(SymbolPair& pair, std::vector<Gap>& gaps,
                       RunContext& ctx);

}  // namespace stemma
