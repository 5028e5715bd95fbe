#include "core/weighted/weighted_flat.h"

#include <algorithm>
#include <array>

#include "core/base/status.h"
#include "core/unit/sweep.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {
namespace {

// The whole table of a box for which a sweep is not worth starting.
class SmallTable {
 public:
  SmallTable(const WeightedLetters& letters, const Box& box)
      : letters_(letters),
        box_(box),
        width_(box.columns() + 1),
        costs_((box.rows() + 1) * width_) {
    const uint32_t* columns = letters.to.data() + box.begin.to;
    for (int64_t j = 1; j < width_; ++j) {
      costs_[j] = costs_[j - 1] + letters.Insertion(columns[j - 1]);
    }
    for (int64_t i = 0; i < box.rows(); ++i) {
      const uint32_t letter = letters.from[box.begin.from + i];
      const int64_t deletion = letters.Deletion(letter);
      const int64_t* above = &costs_[i * width_];
      int64_t* row = &costs_[(i + 1) * width_];
      row[0] = above[0] + deletion;
      for (int64_t j = 1; j < width_; ++j) {
        row[j] = std::min(
            std::min(above[j] + deletion,
                     above[j - 1] + letters.Pairing(letter, columns[j - 1])),
            row[j - 1] + costs_[j] - costs_[j - 1]);
      }
    }
  }

  int64_t distance() const { return costs_.back(); }

  // Among equally good moves it repeats the last, to keep blocks whole.
  void Align(Changes& steps) const {
    Changes backward;
    Cell move{1, 1};
    for (Cell cell = box_.end; cell != box_.begin; cell = cell - move) {
      const std::array<Cell, 4> moves = {{move, {1, 1}, {0, 1}, {1, 0}}};
      move = *std::find_if(moves.begin(), moves.end(), [&](const Cell& next) {
        return Leads(cell - next, cell);
      });
      if (move != Cell{1, 1} ||
          letters_.from[cell.from - 1] != letters_.to[cell.to - 1]) {
        backward.push_back({cell - move, cell});
      }
    }
    std::for_each(backward.rbegin(), backward.rend(),
                  [&](const Box& step) { AddStep(step, steps); });
  }

 private:
  int64_t At(const Cell& cell) const {
    return costs_[(cell.from - box_.begin.from) * width_ + cell.to -
                  box_.begin.to];
  }

  // Whether an optimal path to `cell` comes from its neighbour `before`.
  bool Leads(const Cell& before, const Cell& cell) const {
    if (before.from < box_.begin.from || before.to < box_.begin.to) {
      return false;
    }
    const int64_t step = At(cell) - At(before);
    if (before.from == cell.from) {
      return step == letters_.Insertion(letters_.to[before.to]);
    }
    const uint32_t letter = letters_.from[before.from];
    return step == (before.to == cell.to
                        ? letters_.Deletion(letter)
                        : letters_.Pairing(letter, letters_.to[before.to]));
  }

  const WeightedLetters& letters_;
  Box box_;
  int64_t width_;
  std::vector<int64_t> costs_;
};

// Sweeps from both ends to the middle row. The band may be too narrow for the
// bound, and the cost is then that of some path.
absl::StatusOr<std::optional<Solution>> FindMiddle(
    const WeightedLetters& letters, WeightedSweep sweep, RunContext& ctx) {
  const Box box = sweep.box;
  const int64_t middle = box.rows() / 2;
  std::array<std::vector<CostRow>, 2> rows;
  const auto half = [&](bool backward) -> absl::Status {
    WeightedSweep own = sweep;
    own.backward = backward;
    ASSIGN_OR_RETURN(rows[backward ? 1 : 0],
                     SweepRows(letters, own,
                               {backward ? box.rows() - middle : middle}, ctx));
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(ctx.Fork(
      WeightedSweepNanoseconds(
          box.rows(), std::min(sweep.band.width(), box.columns()), ctx),
      [&] { return half(false); }, [&] { return half(true); }));
  const std::optional<Meeting> best = Meet(rows[0][0], rows[1][0], sweep.bound);
  if (!best) return std::nullopt;
  const Cell cell{box.begin.from + middle, best->column};
  return Solution{best->cost, Split{cell, rows[0][0].At(cell.to)}};
}

// Lowers `bound` to the cost of the best path near the corners' diagonals.
absl::Status TryNarrowBand(const WeightedLetters& letters, const Box& box,
                           int64_t& bound, RunContext& ctx) {
  WeightedSweep sweep =
      WeightedSweep::Across(box, /*backward=*/false, bound, letters.weights());
  const int64_t radius = ctx.tuning().unit.corridor_radius;
  const Band narrow{std::min<int64_t>(0, box.shift()) - radius,
                    std::max<int64_t>(0, box.shift()) + radius};
  if (4 * narrow.width() > sweep.band.width()) return absl::OkStatus();
  sweep.band = narrow;
  ASSIGN_OR_RETURN(const std::optional<Solution> found,
                   FindMiddle(letters, sweep, ctx));
  if (found) bound = found->distance;
  return absl::OkStatus();
}

absl::Status AlignHalves(const WeightedLetters& letters, const Box& box,
                         const Solution& middle, RunContext& ctx,
                         Changes& steps) {
  const auto align = [&](const Box& half, int64_t cost, Changes& out) {
    return WeightedFlatDistance(letters, half, cost, /*close=*/true, ctx, &out)
        .status();
  };
  const Cell cell = middle.split->cell;
  const int64_t before = middle.split->cost_before;
  Changes later;
  RETURN_IF_ERROR(ctx.Fork(
      WeightedSweepNanoseconds(box.rows(), 0, ctx),
      [&] { return align(box.Until(cell), before, steps); },
      [&] { return align(box.From(cell), middle.distance - before, later); }));
  AddShiftedSteps(later, {}, steps);
  return absl::OkStatus();
}

}  // namespace

MaybeDistance WeightedFlatDistance(const WeightedLetters& letters,
                                   const Box& box, int64_t bound, bool close,
                                   RunContext& ctx, Changes* steps) {
  const Weights& weights = letters.weights();
  if (weights.ShiftCost(box.shift()) > bound) return std::nullopt;
  Box inner = weights.matches_are_free() ? letters.Trim(box) : box;
  if (inner.size() == 0) return 0;
  if (!weights.matches_are_best()) inner = box;
  if (inner.rows() <= 1 || inner.rows() * inner.columns() <=
                               ctx.tuning().weighted.small_table_cells) {
    const SmallTable table(letters, inner);
    ctx.Count(&TableWork::weighted_cells, inner.rows() * inner.columns());
    if (table.distance() > bound) return std::nullopt;
    if (steps != nullptr) table.Align(*steps);
    return table.distance();
  }
  if (!close) RETURN_IF_ERROR(TryNarrowBand(letters, inner, bound, ctx));
  ASSIGN_OR_RETURN(const std::optional<Solution> middle,
                   FindMiddle(letters,
                              WeightedSweep::Across(inner, /*backward=*/false,
                                                    bound, weights),
                              ctx));
  if (!middle) return std::nullopt;
  if (steps != nullptr) {
    RETURN_IF_ERROR(AlignHalves(letters, inner, *middle, ctx, *steps));
  }
  return middle->distance;
}

}  // namespace stemma
