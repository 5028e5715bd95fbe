#include "core/tracking/weighted_cuts.h"

#include <array>

#include "core/base/status.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {
namespace {

// Paths that edits could make optimal stray by about one life. They need a few
// times that many rows to meet, and the zones should leave most edits room.
constexpr int64_t kHalfZoneLives = 4;
constexpr int64_t kSpacingLives = 32;

// A longer text takes longer to cut anew, so its cuts should last longer.
int64_t LifeOf(const Box& box, const Tuning& tuning) {
  return std::clamp(box.rows() / 2048, tuning.tracking.weighted_life,
                    8 * tuning.tracking.weighted_life);
}

// Where a row is crossed by the paths that cost at most some bound.
struct Crossing {
  int64_t row = 0;
  int64_t first = INT64_MAX;
  int64_t last = 0;
  int64_t least_before = INT64_MAX;
};

Crossing FindCrossing(int64_t row, const CostRow& forward,
                      const CostRow& backward, int64_t bound) {
  Crossing crossing{row};
  for (int64_t column = std::max(forward.first, backward.first);
       column < std::min(forward.end(), backward.end()); ++column) {
    if (forward.At(column) + backward.At(column) > bound) continue;
    crossing = {row, std::min(crossing.first, column), column,
                std::min(crossing.least_before, forward.At(column))};
  }
  return crossing;
}

// The cells of row `middle` that lie on an optimal path across `box`, in order;
// none if its cost exceeds `bound`.
absl::StatusOr<std::vector<int64_t>> OptimalColumns(
    const WeightedLetters& letters, const Box& box, int64_t middle,
    int64_t bound, RunContext& ctx) {
  std::vector<int64_t> columns;
  const Weights& weights = letters.weights();
  if (weights.ShiftCost(box.shift()) > bound) return columns;
  std::array<std::vector<CostRow>, 2> rows;
  for (const bool backward : {false, true}) {
    ASSIGN_OR_RETURN(
        rows[backward ? 1 : 0],
        SweepRows(letters, WeightedSweep::Across(box, backward, bound, weights),
                  {backward ? box.end.from - middle : middle - box.begin.from},
                  ctx));
  }
  const CostRow& forward = rows[0][0];
  const CostRow& backward = rows[1][0];
  const std::optional<Meeting> best = Meet(forward, backward, bound);
  if (!best) return columns;
  for (int64_t column = best->column;
       column < std::min(forward.end(), backward.end()); ++column) {
    if (forward.At(column) + backward.At(column) == best->cost) {
      columns.push_back(column);
    }
  }
  return columns;
}

// A cell that is on an optimal path between the leftmost crossings, and on one
// between the rightmost. Every other pair's path must cross one of the two.
absl::StatusOr<std::optional<int64_t>> FindWaist(const WeightedLetters& letters,
                                                 const Crossing& entry,
                                                 const Crossing& exit,
                                                 int64_t slack,
                                                 RunContext& ctx) {
  if (entry.last > exit.first) return std::nullopt;
  const int64_t middle = (entry.row + exit.row) / 2;
  const int64_t bound = exit.least_before - entry.least_before + 2 * slack;
  ASSIGN_OR_RETURN(
      const std::vector<int64_t> left,
      OptimalColumns(letters,
                     {{entry.row, entry.first}, {exit.row, exit.first}}, middle,
                     bound, ctx));
  if (left.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(
      const std::vector<int64_t> right,
      OptimalColumns(letters, {{entry.row, entry.last}, {exit.row, exit.last}},
                     middle, bound, ctx));
  for (const int64_t column : left) {
    if (std::binary_search(right.begin(), right.end(), column)) return column;
  }
  return std::nullopt;
}

}  // namespace

double WeightedCutsNanoseconds(const Box& box, const RunContext& ctx) {
  // Most tiles of a wide band are passed over.
  return 4 * WeightedSweepNanoseconds(
                 box.rows(), 4 * ctx.tuning().weighted.tile_letters, ctx);
}

absl::StatusOr<std::vector<Piece>> FindWeightedCuts(SymbolPair& pair,
                                                    int64_t distance,
                                                    RunContext& ctx) {
  const Weights& weights = *ctx.weights();
  const Box box = pair.whole();
  const int64_t life = LifeOf(box, ctx.tuning());
  const int64_t half = kHalfZoneLives * life;
  const int64_t slack = life * weights.steepest();
  const int64_t bound = distance + slack;
  // Each zone holds six rows of 8 bytes a column.
  const int64_t most_zones = std::max<int64_t>(
      1, ctx.tuning().max_letters / 48 / weights.BandOf(box, bound).width());
  const int64_t spacing =
      std::max(kSpacingLives * life, box.rows() / most_zones / 2 + half);
  std::array<std::vector<int64_t>, 2> stops;
  for (int64_t row = spacing / 2; row + half < box.rows(); row += spacing) {
    stops[0].insert(stops[0].end(), {row - half, row, row + half});
  }
  if (stops[0].empty()) {
    return std::vector<Piece>{{box.rows(), box.columns(), distance}};
  }
  for (auto row = stops[0].rbegin(); row != stops[0].rend(); ++row) {
    stops[1].push_back(box.rows() - *row);
  }
  ASSIGN_OR_RETURN(const WeightedLetters letters,
                   ExpandWeighted(pair, box, ctx));
  std::array<std::vector<CostRow>, 2> rows;
  const auto sweep = [&](bool backward) -> absl::Status {
    ASSIGN_OR_RETURN(
        rows[backward ? 1 : 0],
        SweepRows(letters, WeightedSweep::Across(box, backward, bound, weights),
                  stops[backward ? 1 : 0], ctx));
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(ctx.Fork(
      WeightedCutsNanoseconds(box, ctx), [&] { return sweep(false); },
      [&] { return sweep(true); }));
  const auto crossing = [&](size_t stop) {
    return FindCrossing(stops[0][stop], rows[0][stop],
                        rows[1][stops[0].size() - 1 - stop], bound);
  };

  std::vector<Piece> pieces;
  Split done;
  const auto cut_at = [&](const Split& split, int64_t guard) {
    const Cell size = split.cell - done.cell;
    pieces.push_back({size.from, size.to, split.cost_before - done.cost_before,
                      guard, life});
    done = split;
  };
  for (size_t stop = 0; stop < stops[0].size(); stop += 3) {
    const Crossing entry = crossing(stop);
    const Crossing exit = crossing(stop + 2);
    if (entry.first < done.cell.to) continue;
    ASSIGN_OR_RETURN(const std::optional<int64_t> waist,
                     FindWaist(letters, entry, exit, slack, ctx));
    if (!waist) continue;
    cut_at({{stops[0][stop + 1], *waist}, rows[0][stop + 1].At(*waist)},
           std::max({half, *waist - entry.first, exit.last - *waist}));
  }
  cut_at({box.end, distance}, 0);
  ctx.Count(&TrackingWork::lasting_cuts_made, std::ssize(pieces) - 1);
  return pieces;
}

}  // namespace stemma
