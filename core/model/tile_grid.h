// A table cut into tiles of one symbol by one. Multiplying boundary matrices up
// to the root would cost more than it saves, so both tilings push a row of
// costs through the tiles that the band touches.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/model/derived_store.h"
#include "core/model/run_context.h"

namespace stemma {

struct Tile {
  PairKey key;
  Cell origin;  // Its top left corner in the table.
};

class TileGrid {
 public:
  // Cuts each side into its largest symbols of up to `most` letters or a leaf.
  static absl::StatusOr<TileGrid> Cut(Grammar& grammar, const PairKey& key,
                                      int64_t most);

  int64_t rows() const { return std::ssize(rows_.symbols); }
  int64_t columns() const { return std::ssize(columns_.symbols); }

  // Visits, row by row, the tiles that touch the band, even by a corner.
  absl::Status ForEach(
      const Band& band,
      absl::FunctionRef<absl::Status(const Tile&)> visit) const;
  // The tile that holds the letters just before `cell`.
  Tile Before(const Cell& cell) const;

 private:
  // One side of the table as consecutive symbols.
  struct Strips {
    std::vector<Symbol> symbols;
    std::vector<int64_t> edges = {0};

    absl::Status Add(Grammar& grammar, const Symbol& symbol, int64_t most,
                     Unit unit);
    // The first strip that ends at or after `position`.
    size_t Reaching(int64_t position) const;
  };

  Tile At(size_t row, size_t column) const;

  PairKey key_;
  Strips rows_;
  Strips columns_;
};

// Pushes a row of costs down a grid. A border is held as the differences
// between neighbouring cells: up the left side, and then along the top.
template <typename Step>
class TileSweep {
 public:
  // Turns a tile's input border into its output: the bottom, and up the right.
  using Through =
      absl::FunctionRef<absl::Status(const PairKey&, absl::Span<Step>)>;
  // The costs from each cell of a tile's input border to one of its output.
  using CostsTo = absl::FunctionRef<absl::StatusOr<std::vector<int64_t>>(
      const PairKey&, int64_t)>;

  // `grid` must outlive this. Only with `keep_inputs` can Trace follow.
  TileSweep(const TileGrid* grid, const Box& box, bool keep_inputs)
      : grid_(*grid), box_(box), keep_inputs_(keep_inputs) {}

  // Returns the last row. A border that the band has not reached has all its
  // differences `top` or `left`, which must overstate its costs.
  absl::StatusOr<std::vector<Step>> Push(const Band& band, Step top, Step left,
                                         double nanoseconds, RunContext& ctx,
                                         Through through);

  // An optimal path, as a segment in each tile. It runs along the table's edge
  // to where the first one begins.
  absl::StatusOr<std::vector<Segment>> Trace(CostsTo costs_to) const;

 private:
  const TileGrid& grid_;
  Box box_;
  bool keep_inputs_;
  std::map<std::pair<int64_t, int64_t>, std::vector<Step>>
      inputs_;  // By origin.
};

}  // namespace stemma
