#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/box.h"

namespace stemma {

// One side of a table as consecutive symbols.
struct Strips {
  std::vector<Symbol> symbols;
  std::vector<int64_t> edges = {0};

  // The strip that holds the letter before `edge`.
  size_t Before(int64_t edge) const;
};

// A table cut into tiles of one symbol by one.
struct TileGrid {
  Strips rows;
  Strips columns;

  // Into the largest symbols of at most `most` units, or leaves.
  static absl::StatusOr<TileGrid> Cut(Grammar& grammar, const Symbol& from,
                                      const Symbol& to, int64_t most,
                                      Unit unit);

  // The tiles of a row that touch the band, even by a corner, as a range.
  std::pair<size_t, size_t> ColumnsIn(size_t row, const Band& band) const;
};

}  // namespace stemma
