#include "core/model/tile_grid.h"

#include <algorithm>

#include "core/base/status.h"

namespace stemma {
namespace {

absl::Status CutUp(Grammar& grammar, const Symbol& symbol, int64_t most,
                   Unit unit, Strips& strips) {
  if (symbol.is_leaf() || symbol.size.In(unit) <= most) {
    strips.symbols.push_back(symbol);
    strips.edges.push_back(strips.edges.back() + symbol.size.In(unit));
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const Children children, grammar.Expand(symbol));
  RETURN_IF_ERROR(CutUp(grammar, children.left, most, unit, strips));
  return CutUp(grammar, children.right, most, unit, strips);
}

}  // namespace

size_t Strips::Before(int64_t edge) const {
  return std::lower_bound(edges.begin(), edges.end(), edge) - edges.begin() - 1;
}

absl::StatusOr<TileGrid> TileGrid::Cut(Grammar& grammar, const Symbol& from,
                                       const Symbol& to, int64_t most,
                                       Unit unit) {
  TileGrid grid;
  RETURN_IF_ERROR(CutUp(grammar, from, most, unit, grid.rows));
  RETURN_IF_ERROR(CutUp(grammar, to, most, unit, grid.columns));
  return grid;
}

std::pair<size_t, size_t> TileGrid::ColumnsIn(size_t row,
                                              const Band& band) const {
  const std::vector<int64_t>& edges = columns.edges;
  return {std::lower_bound(edges.begin() + 1, edges.end(),
                           rows.edges[row] + band.low) -
              edges.begin() - 1,
          std::upper_bound(edges.begin(), edges.end() - 1,
                           rows.edges[row + 1] + band.high) -
              edges.begin()};
}

}  // namespace stemma
