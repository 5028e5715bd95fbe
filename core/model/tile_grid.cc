#include "core/model/tile_grid.h"

#include <algorithm>

#include "core/base/status.h"

namespace stemma {

absl::Status TileGrid::Strips::Add(Grammar& grammar, const Symbol& symbol,
                                   int64_t most, Unit unit) {
  if (symbol.is_leaf() || symbol.size.In(unit) <= most) {
    symbols.push_back(symbol);
    edges.push_back(edges.back() + symbol.size.In(unit));
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const Children children, grammar.Expand(symbol));
  RETURN_IF_ERROR(Add(grammar, children.left, most, unit));
  return Add(grammar, children.right, most, unit);
}

size_t TileGrid::Strips::Reaching(int64_t position) const {
  const auto ends = edges.begin() + 1;
  return std::lower_bound(ends, edges.end(), position) - ends;
}

absl::StatusOr<TileGrid> TileGrid::Cut(Grammar& grammar, const PairKey& key,
                                       int64_t most) {
  TileGrid grid;
  grid.key_ = key;
  RETURN_IF_ERROR(grid.rows_.Add(grammar, key.from, most, key.unit));
  RETURN_IF_ERROR(grid.columns_.Add(grammar, key.to, most, key.unit));
  return grid;
}

Tile TileGrid::At(size_t row, size_t column) const {
  Tile tile{key_, {rows_.edges[row], columns_.edges[column]}};
  tile.key.from = rows_.symbols[row];
  tile.key.to = columns_.symbols[column];
  return tile;
}

Tile TileGrid::Before(const Cell& cell) const {
  return At(rows_.Reaching(cell.from), columns_.Reaching(cell.to));
}

absl::Status TileGrid::ForEach(
    const Band& band,
    absl::FunctionRef<absl::Status(const Tile&)> visit) const {
  for (size_t row = 0; row < rows_.symbols.size(); ++row) {
    const int64_t last = rows_.edges[row + 1] + band.high;
    for (size_t column = columns_.Reaching(rows_.edges[row] + band.low);
         column < columns_.symbols.size() && columns_.edges[column] <= last;
         ++column) {
      RETURN_IF_ERROR(visit(At(row, column)));
    }
  }
  return absl::OkStatus();
}

template <typename Step>
absl::StatusOr<std::vector<Step>> TileSweep<Step>::Push(const Band& band,
                                                        Step top, Step left,
                                                        double nanoseconds,
                                                        RunContext& ctx,
                                                        Through through) {
  RunContext::Stage stage(&ctx, nanoseconds);
  std::vector<Step> row(box_.columns(), top);
  std::vector<Step> border;
  int64_t rows_begun = 0;
  RETURN_IF_ERROR(grid_.ForEach(band, [&](const Tile& tile) -> absl::Status {
    const auto [height, width] = tile.key.box().end;
    if (tile.origin.from == rows_begun) {
      border.assign(height, left);
      rows_begun += height;
      RETURN_IF_ERROR(stage.Advance(1 / static_cast<double>(grid_.rows())));
    }
    const auto above = row.begin() + tile.origin.to;
    border.insert(border.end(), above, above + width);
    if (keep_inputs_) inputs_[{tile.origin.from, tile.origin.to}] = border;
    RETURN_IF_ERROR(through(tile.key, absl::MakeSpan(border)));
    ctx.Count(&MatrixWork::matrices_used);
    std::copy_n(border.begin(), width, above);
    border.erase(border.begin(), border.begin() + width);
    return ctx.Tick();
  }));
  return row;
}

template <typename Step>
absl::StatusOr<std::vector<Segment>> TileSweep<Step>::Trace(
    CostsTo costs_to) const {
  std::vector<Segment> segments;
  for (Cell end = box_.end; end.from > 0 && end.to > 0;
       end = segments.back().box.begin) {
    const auto [key, origin] = grid_.Before(end);
    const auto input = inputs_.find({origin.from, origin.to});
    if (input == inputs_.end()) return kInternal("an optimal path was lost");
    const int64_t height = key.box().rows();
    const Cell exit = end - origin;
    ASSIGN_OR_RETURN(const std::vector<int64_t> inside,
                     costs_to(key, height - exit.from + exit.to));
    int64_t best = height - exit.from;
    int64_t above_best =
        0;  // How much more than `best` an entry costs to reach.
    for (int64_t entry = best + 1; entry <= height + exit.to; ++entry) {
      above_best += input->second[entry - 1];
      if (above_best + inside[entry] >= inside[best]) continue;
      best = entry;
      above_best = 0;
    }
    const Cell entry{std::max<int64_t>(0, height - best),
                     std::max<int64_t>(0, best - height)};
    segments.push_back({{origin + entry, end}, inside[best]});
  }
  std::reverse(segments.begin(), segments.end());
  return segments;
}

template class TileSweep<int8_t>;
template class TileSweep<int64_t>;

}  // namespace stemma
