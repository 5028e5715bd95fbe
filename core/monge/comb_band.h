// Combing a band of diagonals, under any small integer costs whose gaps cost
// the same for all letters.
//
// Aligning two letters gains something over deleting one and inserting the
// other. If a match gains n, each letter has n seaweeds, and a cell that gains
// g is an n by n table whose first g diagonal cells match (Tiskin's blow-up).
// Indel costs have n = 1, Levenshtein costs n = 2, and costs 2,2,3 n = 4.
//
// The seaweeds run in lanes, one between each two neighbouring diagonals. A
// match keeps its two lanes apart, and so do all cells outside the band. So the
// matrix of any number of rows is a permutation of the same lanes.
#pragma once

#include <cstdint>

#include "absl/types/span.h"
#include "core/kernel/kernel.h"
#include "core/model/box.h"

namespace stemma {

inline constexpr int64_t kMaxLaneSeaweeds = 16;

struct CellGains {
  int64_t match = 2;  // From 1 to kMaxLaneSeaweeds.
  // Of two different letters, by the row's kind and then the column's.
  size_t kinds = 1;
  absl::Span<const uint8_t> mismatches;
  absl::Span<const uint16_t> kind_of;  // By letter; unused for a single kind.
};

// The cells of a table that lie on some diagonals.
struct BandCells {
  absl::Span<const uint32_t> rows;
  absl::Span<const uint32_t> columns;
  Band band;
};

// The time of one cell, in halves of a cell of Comb under Levenshtein costs.
inline int64_t CombHalves(int64_t match, size_t kinds) {
  constexpr int64_t kLookUp = 24;
  const bool unrolled = match <= 2 || match == 4;
  return (match * match + 1) * (unrolled ? 1 : 3) + (kinds > 1 ? kLookUp : 0);
}

// Takes the seaweeds in `lanes` across the cells. They are named by their
// entries, and the first lane is that below `cells.band.low`. Returns the work,
// in cells of Comb under Levenshtein costs.
// Cost: O(match^2) for each cell, in vector lanes.
int64_t CombBand(BandCells cells, const CellGains& gains,
                 absl::Span<uint32_t> lanes, VectorForm form);

}  // namespace stemma
