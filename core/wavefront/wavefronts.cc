#include "core/wavefront/wavefronts.h"

#include <cmath>
#include <limits>

#include "core/base/status.h"

namespace stemma {
namespace {

// Starting a wave takes as long as this many cells.
constexpr double kStepOverheadCells = 8;
// The progress of fewer edits predicts little.
constexpr int64_t kTrustedEdits = 16;
constexpr int64_t kCellsPerTick = 1 << 15;

}  // namespace

double WavefrontCells(const Box& box, int64_t distance,
                      const EditCosts& costs) {
  const auto least = static_cast<double>(costs.ShiftCost(box.shift()));
  const auto gaps = static_cast<double>(costs.gaps());
  const double slack = std::max(0.0, static_cast<double>(distance) - least);
  return (2 * slack / gaps + 1) * (least + slack / 2 + 1);
}

double WindowNanoseconds(const Box& box, double cells, const Tuning& tuning) {
  if (box.size() <= tuning.max_letters) {
    cells = std::min(cells,
                     2 * static_cast<double>(box.size()) /
                         static_cast<double>(tuning.wavefront.flat_ratio + 1));
  }
  return cells * tuning.ns.windowed_cell;
}

int64_t WavefrontReach(const Box& box, double cells) {
  // The root of the quadratic above, in a form that does not cancel.
  const double lower = static_cast<double>(box.MinCost()) + 0.5;
  const double width =
      2 * cells / (lower + std::sqrt(lower * lower + 2 * cells));
  return box.MinCost() + static_cast<int64_t>(std::min(width, 1e15)) - 1;
}

Wavefronts::Wavefronts(PairText* text, const Box& box, const EditCosts& costs,
                       int64_t bound, RunContext* ctx)
    : ctx_(*ctx),
      box_(box),
      costs_(costs),
      fronts_{WaveTrain(text, box, /*backward=*/false, costs, ctx),
              WaveTrain(text, box, /*backward=*/true, costs, ctx)},
      bound_(std::min(bound, costs.MostCost(box))),
      lower_(costs.ShiftCost(box.shift())) {}

void Wavefronts::LowerBound(int64_t bound) {
  bound_ = std::min(bound_, bound);
  if (reach_ <= bound_) return;
  reach_ = bound_;
  for (WaveTrain& front : fronts_) {
    front.LowerBound(reach_ + costs_.dearest() - 1);
  }
}

// A loose bound widens every wave. That hardly matters unless the length
// difference is large, and then the bound is raised run by run.
void Wavefronts::Restart() {
  const int64_t least = costs_.ShiftCost(box_.shift());
  const int64_t slack = std::max(2 * costs_.gaps(), 4 * (reach_ - least));
  reach_ =
      slack >= std::min(least, (bound_ - least) / 4) ? bound_ : least + slack;
  // A path passes each cost within one edit, so the fronts run on by that much.
  for (WaveTrain& front : fronts_) front.Restart(reach_ + costs_.dearest() - 1);
  cells_before_run_ = cells();
  marks_ = {};
}

std::optional<Cell> Wavefronts::Meeting(int64_t forward_cost,
                                        int64_t backward_cost) const {
  if (fronts_[0].furthest() + fronts_[1].furthest() < box_.rows()) {
    return std::nullopt;
  }
  const Wave& forward = fronts_[0].WaveOf(forward_cost);
  const Wave& backward = fronts_[1].WaveOf(backward_cost);
  const int64_t shift = box_.shift();
  const int64_t high =
      std::min(forward.band().high, shift - backward.band().low);
  for (int64_t diagonal =
           std::max(forward.band().low, shift - backward.band().high);
       diagonal <= high; ++diagonal) {
    const int64_t row = forward[diagonal];
    if (row + backward[shift - diagonal] >= box_.rows()) {
      return box_.begin + Cell{row, row + diagonal};
    }
  }
  return std::nullopt;
}

// If the distance is tested(), an optimal path has a cell whose cost is that of
// one of the forward front's last dearest() waves. The rest of the path has the
// cost of one of the backward front's.
void Wavefronts::Step() {
  if (reach_ < lower_) {
    Restart();
  } else {
    fronts_[fronts_[0].cost() <= fronts_[1].cost() ? 0 : 1].Advance();
  }
  ++steps_;
  const int64_t cost = fronts_[0].cost();
  if (tested() < lower_) return;
  if (Meeting(cost, fronts_[1].cost())) {
    for (int64_t before = cost; before > cost - costs_.dearest(); --before) {
      if (const std::optional<Cell> cell = Meeting(before, tested() - before)) {
        distance_ = lower_ = tested();
        middle_ = {*cell, before};
        return;
      }
    }
  }
  lower_ = tested() + 1;
}

absl::StatusOr<bool> Wavefronts::TryLeap(double nanoseconds) {
  const int64_t cost = fronts_[0].cost();
  if (reach_ < lower_ || cost <= costs_.dearest()) return false;
  const int64_t width = fronts_[0].WaveOf(cost).band().width();
  const double step_ns =
      (CellNanoseconds() +
       (fronts_[0].extender().flat() ? 0 : ctx_.tuning().ns.windowed_cell)) *
      static_cast<double>(std::max<int64_t>(1, width));
  const int64_t room =
      std::min({likely() + costs_.dearest(), reach_, overshot_}) - total_cost();
  const int64_t steps = std::min(
      {cost / 4, room / 3,
       static_cast<int64_t>(std::min(1e9, nanoseconds / step_ns / 2))});
  const double leap_ns = static_cast<double>(steps) * step_ns;
  // Saving the fronts must be worth its time.
  if (steps <= costs_.dearest() ||
      (!ctx_.CanFork(leap_ns) &&
       width <= ctx_.tuning().wavefront.tile_diagonals)) {
    return false;
  }

  std::array before = {fronts_[0].Save(), fronts_[1].Save()};
  const auto leap = [&](WaveTrain& front) -> absl::Status {
    for (int64_t ticked = front.cells(), left = steps; left > 0;) {
      left -= front.Advance(left);
      if (front.cells() < ticked + kCellsPerTick) continue;
      ticked = front.cells();
      RETURN_IF_ERROR(front.Report());
      RETURN_IF_ERROR(ctx_.Tick());
    }
    return absl::OkStatus();
  };
  const absl::Status status = ctx_.Fork(
      leap_ns, [&] { return leap(fronts_[0]); },
      [&] { return leap(fronts_[1]); });
  steps_ += 2 * steps;
  if (status.ok() && !Meeting(fronts_[0].cost(), fronts_[1].cost())) {
    lower_ = std::max(lower_, tested() + 1);
    return true;
  }
  if (status.ok()) overshot_ = total_cost();
  for (const size_t side : {0, 1}) {
    fronts_[side].Restore(std::move(before[side]));
  }
  RETURN_IF_ERROR(status);
  return true;
}

// Edits come in clusters. The fronts may have raced to one and stalled there,
// so the rate of the last third or so counts, if it is the lower.
void Wavefronts::Predict() {
  const int64_t cost = total_cost();
  if (cost < marks_[1][0] + marks_[1][0] / 4 + 2 * costs_.dearest()) return;
  const int64_t rows = fronts_[0].furthest() + fronts_[1].furthest();
  const auto pace = [&](const std::array<int64_t, 2>& since) {
    return static_cast<double>(cost - since[0]) /
           static_cast<double>(rows - since[1] + 1);
  };
  const double rest = std::max(pace({}), pace(marks_[0])) *
                      static_cast<double>(box_.rows() - rows);
  if (cost >= kTrustedEdits * costs_.dearest()) {
    likely_ = cost + static_cast<int64_t>(
                         std::clamp(rest, 0.0, static_cast<double>(bound_)));
  }
  marks_ = {marks_[1], {cost, rows}};
}

double Wavefronts::CellNanoseconds() const {
  const double matching_ns = fronts_[0].extender().MatchingNanoseconds() +
                             fronts_[1].extender().MatchingNanoseconds();
  // The first matches are dear: no run is known yet, and no wave is wide.
  constexpr double kSettlingCells = 1 << 14;
  return ctx_.tuning().ns.wavefront_cell +
         matching_ns / (static_cast<double>(cells()) + kSettlingCells);
}

double Wavefronts::SpentNanoseconds() const {
  double total = (static_cast<double>(cells()) +
                  kStepOverheadCells * static_cast<double>(steps_)) *
                 ctx_.tuning().ns.wavefront_cell;
  for (const WaveTrain& front : fronts_) {
    total += static_cast<double>(front.extender().windowed_cells()) *
                 ctx_.tuning().ns.windowed_cell +
             front.extender().MatchingNanoseconds() +
             front.extender().ReadingNanoseconds();
  }
  return total;
}

double Wavefronts::RemainingNanoseconds(int64_t distance) const {
  const bool same_run = distance <= reach_;
  const double cells_done =
      same_run ? static_cast<double>(cells() - cells_before_run_) : 0;
  const auto steps = static_cast<double>(
      std::max<int64_t>(1, distance - (same_run ? total_cost() : 0)));
  const double reading_ns = fronts_[0].extender().ReadingNanoseconds() +
                            fronts_[1].extender().ReadingNanoseconds();
  const double step_ns = kStepOverheadCells * ctx_.tuning().ns.wavefront_cell +
                         reading_ns / static_cast<double>(steps_ + 1);
  const double cells_left = std::max(
      cells_done / 8, WavefrontCells(box_, distance, costs_) - cells_done);
  const double windows_ns =
      fronts_[0].extender().flat()
          ? 0
          : WindowNanoseconds(box_, cells_left, ctx_.tuning());
  return cells_left * CellNanoseconds() + windows_ns + steps * step_ns;
}

absl::Status Wavefronts::Report() {
  for (WaveTrain& front : fronts_) RETURN_IF_ERROR(front.Report());
  return absl::OkStatus();
}

absl::Status Wavefronts::RunUntil(double nanoseconds) {
  double spent = SpentNanoseconds();
  const double planned = std::max(
      1.0, std::min(nanoseconds - spent, RemainingNanoseconds(likely())));
  RunContext::Stage stage(&ctx_, planned);
  const double tick_ns = kCellsPerTick * ctx_.tuning().ns.wavefront_cell;
  double ticked = spent;
  while (!settled() && spent < nanoseconds) {
    bool leapt = false;
    if (spent >= ctx_.tuning().ns.thread_start) {
      ASSIGN_OR_RETURN(leapt, TryLeap(nanoseconds - spent));
    }
    if (!leapt) Step();
    Predict();
    spent = SpentNanoseconds();
    if (spent < ticked + tick_ns) continue;
    RETURN_IF_ERROR(Report());
    RETURN_IF_ERROR(
        stage.Advance((spent - std::exchange(ticked, spent)) / planned));
  }
  return Report();
}

absl::Status Wavefronts::Run() {
  return RunUntil(std::numeric_limits<double>::infinity());
}

MaybeDistance WavefrontDistance(PairText& text, const Box& box,
                                const EditCosts& costs, int64_t bound,
                                RunContext& ctx) {
  if (bound < costs.ShiftCost(box.shift())) return std::nullopt;
  Wavefronts wavefronts(&text, box, costs, bound, &ctx);
  RETURN_IF_ERROR(wavefronts.Run());
  return wavefronts.distance();
}

}  // namespace stemma
