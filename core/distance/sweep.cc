#include "core/distance/sweep.h"

#include <array>
#include <mutex>

#include "core/base/status.h"
#include "core/distance/sweeper.h"

namespace stemma {
namespace {

// The rows run along the longer text. Beside a long insertion, each edit sends
// a ripple through the table that moves many letters along the longer text for
// each along the shorter. This way round it crosses a stripe steeply, and
// leaves the tiles on both sides to be skipped.
bool Transposed(const Box& box) { return box.shift() > 0; }

Table TableOf(const Letters& letters, const Box& box) {
  Table table{absl::MakeSpan(letters.from).subspan(box.begin.from, box.rows()),
              absl::MakeSpan(letters.to).subspan(box.begin.to, box.columns()),
              letters.alphabet};
  if (Transposed(box)) std::swap(table.rows, table.columns);
  return table;
}

// Two sweepers that approach each other and share what they learn.
//
// Let F(d) and B(d) be their values on diagonal d. An optimal path that is on d
// anywhere between them costs at least F(d) + B(d), because each step off a
// diagonal costs 1 and neighbouring values differ by at most 1. So both can
// drop the diagonals where that sum exceeds the bound.
class Meeting {
 public:
  Meeting(const Table& table, int64_t bound, Job& job)
      : box_(table.box()),
        bound_(bound),
        job_(job),
        stage_(&job, SweepNanoseconds(box_, bound, job)),
        sweepers_{Sweeper(table, /*backward=*/false, &job),
                  Sweeper(table, /*backward=*/true, &job)},
        band_(BandOf(box_, bound)),
        unclaimed_(box_.rows()) {}

  // Runs both halves until they meet, each taking at most `share` rows.
  absl::Status Run(int64_t share) {
    share_ = share;
    const double nanoseconds = SweepNanoseconds(box_, bound_, job_);
    if (job_.CanFork(nanoseconds)) {
      return job_.Fork(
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
    const int64_t row = fronts_[0].rows_done;
    const int64_t first = std::max<int64_t>(0, row + band_.low);
    const int64_t last = std::min(box_.columns(), row + band_.high);
    if (unclaimed_ > 0 || first > last) return std::nullopt;
    const Row& forward = fronts_[0].row;
    const Row& backward = fronts_[1].row;
    int64_t before = forward.ValueAt(first);
    int64_t after = backward.ValueAt(box_.columns() - first);
    int64_t best = bound_ + 1;
    Split split;
    for (int64_t column = first; column <= last; ++column) {
      if (before + after < best) {
        best = before + after;
        split = {{row, column}, before};
      }
      before += forward.DeltaAt(column);
      after -= backward.DeltaAt(box_.columns() - column - 1);
    }
    if (best > bound_) return std::nullopt;
    return Solution{best, split};
  }

 private:
  // What a sweeper last published.
  struct Front {
    Row row;
    int64_t rows_done = 0;
  };

  absl::Status RunAlone(int side) {
    while (true) {
      ASSIGN_OR_RETURN(const bool moved, TakeTurn(side));
      if (!moved) return absl::OkStatus();
    }
  }

  absl::StatusOr<bool> TakeTurn(int side) {
    Sweeper& sweeper = sweepers_[side];
    std::unique_lock lock(mutex_);
    const int64_t rows = sweeper.WholeStripes(std::min(
        {job_.tuning().turn_rows, unclaimed_, share_ - sweeper.rows_done()}));
    if (rows == 0 || band_.width() <= 0) return false;
    unclaimed_ -= rows;
    const Band band =
        side == 0 ? band_
                  : Band{box_.shift() - band_.high, box_.shift() - band_.low};
    lock.unlock();
    sweeper.Advance(rows, band);
    lock.lock();
    fronts_[side].row = sweeper.row();
    fronts_[side].rows_done = sweeper.rows_done();
    Narrow(band_.low, 1);
    Narrow(band_.high, -1);
    lock.unlock();
    RETURN_IF_ERROR(stage_.Advance(static_cast<double>(rows) /
                                   static_cast<double>(box_.rows())));
    return true;
  }

  // Moves one edge of the band inward. The sum falls by at most 2 a diagonal,
  // so an excess rules out a whole run; tiny runs are not worth following.
  void Narrow(int64_t& edge, int64_t inward) {
    for (int step = 0; step < 16 && band_.width() > 0; ++step) {
      const int64_t excess =
          fronts_[0].row.ValueAt(fronts_[0].rows_done + edge) +
          fronts_[1].row.ValueAt(fronts_[1].rows_done + box_.shift() - edge) -
          bound_;
      if (excess <= 0) return;
      edge += inward * ((excess + 1) / 2);
    }
  }

  const Box box_;
  const int64_t bound_;
  Job& job_;
  Job::Stage stage_;
  std::array<Sweeper, 2> sweepers_;
  int64_t share_ = 0;

  std::mutex mutex_;  // Guards the rest.
  std::array<Front, 2> fronts_;
  Band band_;
  int64_t unclaimed_;
};

}  // namespace

double SweepNanoseconds(const Box& box, int64_t bound, const Job& job) {
  const auto height = static_cast<double>(
      64 * KernelsFor(job.options().form).short_stripe.lanes);
  const auto rows = static_cast<double>(std::max(box.rows(), box.columns()));
  // The slack closes as the halves meet. Of the diagonals that the length
  // difference adds, only the tiles that ripples cross need work.
  constexpr double kRippleColumns = 16;
  const auto slack = static_cast<double>(bound - box.MinCost());
  const double crossed = std::min(1.0, kRippleColumns * slack / (rows + 1));
  const double width =
      std::min(static_cast<double>(std::min(box.rows(), box.columns())),
               slack / 2 + crossed * static_cast<double>(box.MinCost()));
  return rows * job.tuning().kernel_row_ns + (rows / height + 1) *
                                                 (width + height + 64) *
                                                 job.tuning().kernel_step_ns;
}

absl::StatusOr<std::optional<Solution>> Sweep(const Letters& letters,
                                              const Box& box, int64_t bound,
                                              bool want_split, Job& job) {
  bound = std::min(bound, box.MaxCost(job.costs()));
  if (bound < box.MinCost()) return std::nullopt;
  const Table table = TableOf(letters, box);
  Meeting meeting(table, bound, job);
  // Leeway lets the half that skips more tiles take more rows.
  const int64_t rows = std::ssize(table.rows);
  const int64_t share =
      rows <= job.tuning().turn_rows ? (rows + 1) / 2 : rows - (rows + 7) / 8;
  RETURN_IF_ERROR(meeting.Run(want_split && rows > 1 ? share : rows));
  std::optional<Solution> solution = meeting.Result();
  if (!solution) return solution;
  if (!want_split) return Solution{solution->distance, {}};
  Cell& cell = solution->split->cell;
  if (Transposed(box)) std::swap(cell.from, cell.to);
  cell = {box.begin.from + cell.from, box.begin.to + cell.to};
  return solution;
}

absl::StatusOr<int64_t> CorridorCost(const Letters& letters, const Box& whole,
                                     Job& job) {
  const Table table = TableOf(letters, whole);
  const Box box = table.box();
  const auto diagonal_at = [&](int64_t row) {
    return static_cast<int64_t>(__int128_t{box.shift()} * row / box.rows());
  };
  const int64_t radius = job.tuning().corridor_radius;
  Sweeper sweeper(table, /*backward=*/false, &job);
  while (sweeper.rows_done() < box.rows()) {
    const int64_t row = sweeper.rows_done();
    const int64_t rows = std::min(2 * radius, box.rows() - row);
    const int64_t top = diagonal_at(row);
    const int64_t bottom = diagonal_at(row + rows);
    sweeper.Advance(
        rows, {std::min(top, bottom) - radius, std::max(top, bottom) + radius});
    RETURN_IF_ERROR(job.Tick());
  }
  return std::min(sweeper.row().ValueAt(box.columns()),
                  box.MaxCost(job.costs()));
}

}  // namespace stemma
