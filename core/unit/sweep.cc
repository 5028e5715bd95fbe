#include "core/unit/sweep.h"

#include <array>
#include <mutex>

#include "core/base/status.h"
#include "core/unit/sweeper.h"

namespace stemma {
namespace {

// Two sweepers that approach each other, and narrow one band by what they
// learn.
class TwoHalves {
 public:
  TwoHalves(const Table& table, int64_t bound, RunContext& ctx)
      : sweepers_{Sweeper(table, /*backward=*/false, &ctx),
                  Sweeper(table, /*backward=*/true, &ctx)},
        box_(table.box()),
        bound_(bound),
        ctx_(ctx),
        stage_(&ctx, SweepNanoseconds(box_, bound, ctx)),
        band_(BandOf(box_, bound)),
        unclaimed_(box_.rows()) {}

  // Runs both halves until they meet, each taking at most `share` rows.
  absl::Status Run(int64_t share) {
    share_ = share;
    const double nanoseconds = SweepNanoseconds(box_, bound_, ctx_);
    if (ctx_.CanFork(nanoseconds)) {
      return ctx_.Fork(
          nanoseconds, [&] { return RunAlone(0); },
          [&] { return RunAlone(1); });
    }
    while (true) {
      ASSIGN_OR_RETURN(const bool forward_moved, TakeTurn(0));
      ASSIGN_OR_RETURN(const bool backward_moved, TakeTurn(1));
      if (!forward_moved && !backward_moved) return absl::OkStatus();
    }
  }

  std::optional<Solution> Result() const {
    std::optional<Solution> best;
    if (unclaimed_ > 0) return best;
    int64_t bound = bound_;
    VisitLowSums(fronts_[0], fronts_[1].row, box_, band_, bound,
                 [&](int64_t column, int64_t before, int64_t sum) {
                   best = {sum, Split{{fronts_[0].rows_done, column}, before}};
                   bound = sum - 1;
                 });
    return best;
  }

 private:
  absl::Status RunAlone(int side) {
    while (true) {
      ASSIGN_OR_RETURN(const bool moved, TakeTurn(side));
      if (!moved) return absl::OkStatus();
    }
  }

  absl::StatusOr<bool> TakeTurn(int side) {
    Sweeper& sweeper = sweepers_[side];
    std::unique_lock lock(mutex_);
    const int64_t rows =
        sweeper.WholeStripes(std::min({ctx_.tuning().unit.turn_rows, unclaimed_,
                                       share_ - sweeper.rows_done()}));
    if (rows == 0 || band_.width() <= 0) return false;
    unclaimed_ -= rows;
    const Band band =
        side == 0 ? band_
                  : Band{box_.shift() - band_.high, box_.shift() - band_.low};
    lock.unlock();
    sweeper.Advance(rows, band);
    lock.lock();
    fronts_[side] = sweeper.front();
    NarrowBand(fronts_[0], fronts_[1], box_.shift(), bound_, band_);
    lock.unlock();
    RETURN_IF_ERROR(stage_.Advance(static_cast<double>(rows) /
                                   static_cast<double>(box_.rows())));
    return true;
  }

  std::array<Sweeper, 2> sweepers_;
  const Box box_;
  const int64_t bound_;
  RunContext& ctx_;
  RunContext::Stage stage_;
  int64_t share_ = 0;

  std::mutex mutex_;             // Guards the rest.
  std::array<Front, 2> fronts_;  // As last published.
  Band band_;
  int64_t unclaimed_;
};

}  // namespace

double SweepNanoseconds(const Box& box, int64_t bound, const RunContext& ctx) {
  const auto height =
      static_cast<double>(64 * KernelsFor(ctx.form()).short_stripe.lanes);
  const auto rows = static_cast<double>(std::max(box.rows(), box.columns()));
  // The band narrows as the halves meet, to half its slack on average. Of the
  // diagonals due to the length difference, only tiles near the line that
  // starts at each edit need work (see Transposed).
  constexpr double kColumnsPerEdit = 16;
  const auto slack = static_cast<double>(bound - box.MinCost());
  const double crossed = std::min(1.0, kColumnsPerEdit * slack / (rows + 1));
  const double width =
      std::min(static_cast<double>(std::min(box.rows(), box.columns())),
               slack / 2 + crossed * static_cast<double>(box.MinCost()));
  // The recurrence without substitutions has fewer operations.
  const double step_ns =
      ctx.tuning().ns.kernel_step * (ctx.costs() == Costs::kIndel ? 0.6 : 1);
  return rows * ctx.tuning().ns.kernel_row +
         (rows / height + 1) * (width + height + 64) * step_ns;
}

absl::StatusOr<std::optional<Solution>> Sweep(const Letters& letters,
                                              const Box& box, int64_t bound,
                                              bool want_split,
                                              RunContext& ctx) {
  bound = std::min(bound, box.MaxCost(ctx.costs()));
  if (bound < box.MinCost()) return std::nullopt;
  const Table table = TableOf(letters, box);
  TwoHalves halves(table, bound, ctx);
  // Neither half may take all rows, or the split would be at an edge. Within
  // that, the half that skips more tiles takes more.
  const int64_t rows = std::ssize(table.rows);
  const int64_t share = rows <= ctx.tuning().unit.turn_rows
                            ? (rows + 1) / 2
                            : rows - (rows + 7) / 8;
  RETURN_IF_ERROR(halves.Run(want_split && rows > 1 ? share : rows));
  std::optional<Solution> solution = halves.Result();
  if (!solution) return solution;
  if (!want_split) return Solution{solution->distance, {}};
  Cell& cell = solution->split->cell;
  if (Transposed(box)) std::swap(cell.from, cell.to);
  cell = {box.begin.from + cell.from, box.begin.to + cell.to};
  return solution;
}

absl::StatusOr<int64_t> CorridorCost(const Letters& letters, const Box& whole,
                                     RunContext& ctx) {
  const Table table = TableOf(letters, whole);
  const Box box = table.box();
  const auto diagonal_at = [&](int64_t row) {
    return static_cast<int64_t>(__int128_t{box.shift()} * row / box.rows());
  };
  const int64_t radius = ctx.tuning().unit.corridor_radius;
  Sweeper sweeper(table, /*backward=*/false, &ctx);
  while (sweeper.rows_done() < box.rows()) {
    const int64_t row = sweeper.rows_done();
    const int64_t rows = std::min(2 * radius, box.rows() - row);
    const int64_t top = diagonal_at(row);
    const int64_t bottom = diagonal_at(row + rows);
    sweeper.Advance(
        rows, {std::min(top, bottom) - radius, std::max(top, bottom) + radius});
    RETURN_IF_ERROR(ctx.Tick());
  }
  return std::min(sweeper.front().row.ValueAt(box.columns()),
                  box.MaxCost(ctx.costs()));
}

}  // namespace stemma
