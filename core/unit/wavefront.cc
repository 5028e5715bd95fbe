#include "core/unit/wavefront.h"

#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/model/letters.h"
#include "core/model/symbol_pair.h"

namespace stemma {
namespace {

constexpr int64_t kUnreached = std::numeric_limits<int64_t>::min() / 2;
constexpr int64_t kCellsPerTick = 1 << 14;

// A number for each diagonal of a band, and kUnreached just outside it.
class Reach {
 public:
  void Reset(const Band& band) {
    band_ = band;
    values_.assign(band.width() + 2 * kMargin, kUnreached);
  }

  const Band& band() const { return band_; }
  int64_t& operator[](int64_t diagonal) {
    return values_[diagonal - band_.low + kMargin];
  }
  int64_t operator[](int64_t diagonal) const {
    return values_[diagonal - band_.low + kMargin];
  }

 private:
  static constexpr int64_t kMargin = 2;

  Band band_;
  std::vector<int64_t> values_;
};

// One run. Rows and diagonals count from the beginning of the box. A front may
// leave the box, where nothing matches; such a path never arrives first.
template <typename Pair>
class Run {
 public:
  Run(Pair& pair, const Box& box, int64_t bound, RunContext& ctx)
      : pair_(pair),
        box_(box),
        ctx_(ctx),
        indel_(ctx.costs() == Costs::kIndel),
        // Without substitutions, a cost and its diagonals have the same parity.
        bound_(indel_ ? bound - ((bound - box.MinCost()) & 1) : bound),
        stage_(&ctx,
               WavefrontCells(box, bound) * ctx.tuning().ns.wavefront_cell) {
    front_.Reset({0, 0});
    front_[0] = Slide(box_, 0, 0);
  }
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() { ctx_.Count(&TableWork::wavefront_cells, cells_); }

  int64_t cost() const { return cost_; }
  const Reach& front() const { return front_; }
  const Reach& previous() const { return previous_; }
  bool exhausted() const { return cost_ == bound_; }

  bool arrived() const {
    return front_.band().low <= box_.shift() &&
           box_.shift() <= front_.band().high &&
           front_[box_.shift()] >= box_.rows();
  }

  Cell CellAt(int64_t row, int64_t diagonal) const {
    return {box_.begin.from + row, box_.begin.to + row + diagonal};
  }

  absl::Status Step() {
    std::swap(front_, previous_);
    ++cost_;
    const int64_t left = bound_ - cost_;
    const Band band{std::max(-cost_, box_.shift() - left),
                    std::min(cost_, box_.shift() + left)};
    front_.Reset(band);
    // Copies, so that the compiler need not reload them after each store.
    const Box box = box_;
    const int64_t stride = indel_ ? 2 : 1;
    const int64_t* before = &previous_[band.low];
    int64_t* now = &front_[band.low];
    for (int64_t k = 0; k < band.width(); k += stride) {
      const int64_t row =
          std::max(std::max(before[k], before[k + 1]) + 1, before[k - 1]);
      now[k] = Slide(box, row, band.low + k);
    }
    cells_ += band.width();
    if (cells_ >= ticked_ + kCellsPerTick) {
      const auto fresh =
          static_cast<double>(cells_ - std::exchange(ticked_, cells_));
      RETURN_IF_ERROR(stage_.Advance(fresh / WavefrontCells(box_, bound_)));
    }
    return pair_.status();
  }

  // The diagonal of `before` from which the next front reaches `diagonal`.
  static int64_t Source(const Reach& before, int64_t diagonal) {
    const int64_t substituted = before[diagonal] + 1;
    const int64_t deleted = before[diagonal + 1] + 1;
    const int64_t inserted = before[diagonal - 1];
    if (inserted >= std::max(substituted, deleted)) return diagonal - 1;
    return deleted >= substituted ? diagonal + 1 : diagonal;
  }

 private:
  int64_t Slide(const Box& box, int64_t row, int64_t diagonal) {
    const Cell cell{box.begin.from + row, box.begin.to + row + diagonal};
    const int64_t limit =
        std::min(box.end.from - cell.from, box.end.to - cell.to);
    return limit > 0 ? row + pair_.Extend(cell, limit) : row;
  }

  Pair& pair_;
  const Box box_;
  RunContext& ctx_;
  const bool indel_;
  const int64_t bound_;
  RunContext::Stage stage_;
  int64_t cost_ = 0;
  int64_t cells_ = 0;
  int64_t ticked_ = 0;
  Reach front_;
  Reach previous_;
};

// Keeps every front, and walks back through them.
template <typename Pair>
absl::Status TraceBack(Pair& pair, const Box& box, int64_t distance,
                       RunContext& ctx, Changes& changes) {
  Run run(pair, box, distance, ctx);
  std::vector<Reach> fronts;
  while (!run.exhausted()) {
    fronts.push_back(run.front());
    RETURN_IF_ERROR(run.Step());
  }
  Changes reversed;
  for (int64_t diagonal = box.shift(); !fronts.empty(); fronts.pop_back()) {
    const int64_t source = Run<Pair>::Source(fronts.back(), diagonal);
    const int64_t row = fronts.back()[source];
    reversed.push_back(
        {run.CellAt(row, source),
         run.CellAt(row + (source < diagonal ? 0 : 1), diagonal)});
    diagonal = source;
  }
  for (; !reversed.empty(); reversed.pop_back()) {
    AddChange(reversed.back(), changes);
  }
  return absl::OkStatus();
}

// Finds where an optimal path is at half its cost: from there on, each diagonal
// remembers the one that it came from.
template <typename Pair>
absl::StatusOr<Split> FindMiddle(Pair& pair, const Box& box, int64_t distance,
                                 RunContext& ctx) {
  Run run(pair, box, distance, ctx);
  while (run.cost() < distance / 2) RETURN_IF_ERROR(run.Step());
  const Reach middle = run.front();
  Reach origins = middle;
  for (int64_t d = middle.band().low; d <= middle.band().high; ++d) {
    origins[d] = d;
  }
  Reach next;
  while (!run.exhausted()) {
    RETURN_IF_ERROR(run.Step());
    next.Reset(run.front().band());
    for (int64_t d = next.band().low; d <= next.band().high; ++d) {
      next[d] = origins[Run<Pair>::Source(run.previous(), d)];
    }
    std::swap(origins, next);
  }
  const int64_t diagonal = origins[box.shift()];
  return Split{run.CellAt(middle[diagonal], diagonal), distance / 2};
}

}  // namespace

double WavefrontCells(const Box& box, int64_t bound) {
  const auto slack = static_cast<double>(bound - box.MinCost());
  return (slack + 1) * (static_cast<double>(box.MinCost()) + slack / 2 + 1);
}

int64_t WavefrontReach(const Box& box, double cells) {
  // The root of the quadratic above, in a form that does not cancel.
  const double lower = static_cast<double>(box.MinCost()) + 0.5;
  const double width =
      2 * cells / (lower + std::sqrt(lower * lower + 2 * cells));
  return box.MinCost() + static_cast<int64_t>(std::min(width, 1e15)) - 1;
}

template <typename Pair>
MaybeDistance WavefrontDistance(Pair& pair, const Box& box, int64_t bound,
                                RunContext& ctx) {
  bound = std::min(bound, box.MaxCost(ctx.costs()));
  if (bound < box.MinCost()) return std::nullopt;
  // A run stops at the distance, but a loose bound widens every front. That
  // hardly matters unless the length difference is large, and then the bound is
  // raised step by step.
  for (int64_t slack = 4;; slack *= 4) {
    const bool last =
        slack >= std::min(box.MinCost(), (bound - box.MinCost()) / 4);
    Run run(pair, box, last ? bound : box.MinCost() + slack, ctx);
    while (!run.arrived() && !run.exhausted()) RETURN_IF_ERROR(run.Step());
    RETURN_IF_ERROR(pair.status());
    if (run.arrived()) return run.cost();
    if (last) return std::nullopt;
  }
}

template <typename Pair>
absl::StatusOr<bool> Embed(Pair& pair, const Box& box, int64_t max_skips,
                           RunContext& ctx, Changes* changes) {
  Changes found;
  Box rest = box;
  int64_t skips = 0;
  while (true) {
    const int64_t limit = std::min(rest.rows(), rest.columns());
    const int64_t matched = limit > 0 ? pair.Extend(rest.begin, limit) : 0;
    RETURN_IF_ERROR(pair.status());
    rest.begin = {rest.begin.from + matched, rest.begin.to + matched};
    if (matched == limit) break;
    if (rest.shift() == 0 || skips == max_skips) return false;
    const Cell skipped = rest.begin;
    ++(rest.shift() > 0 ? rest.begin.to : rest.begin.from);
    if (changes != nullptr) AddChange({skipped, rest.begin}, found);
    if (++skips % kCellsPerTick == 0) RETURN_IF_ERROR(ctx.Tick());
  }
  ctx.Count(&TableWork::wavefront_cells, skips);
  if (changes != nullptr) {
    AddShifted(found, {}, *changes);
    AddChange(rest, *changes);
  }
  return true;
}

template <typename Pair>
absl::Status WavefrontAlign(Pair& pair, const Box& box, int64_t distance,
                            RunContext& ctx, Changes& changes) {
  if (distance == 0) return absl::OkStatus();
  if (distance == box.MaxCost(ctx.costs())) {
    AddChange(box, changes);
    return absl::OkStatus();
  }
  if (distance == box.MinCost()) {
    return Embed(pair, box, distance, ctx, &changes).status();
  }
  if (distance == 1 ||
      WavefrontCells(box, distance) <=
          static_cast<double>(ctx.tuning().unit.traceback_cells)) {
    return TraceBack(pair, box, distance, ctx, changes);
  }
  ASSIGN_OR_RETURN(const Split middle, FindMiddle(pair, box, distance, ctx));
  RETURN_IF_ERROR(WavefrontAlign(pair, box.Until(middle.cell),
                                 middle.cost_before, ctx, changes));
  return WavefrontAlign(pair, box.From(middle.cell),
                        distance - middle.cost_before, ctx, changes);
}

template MaybeDistance WavefrontDistance(const Letters&, const Box&, int64_t,
                                         RunContext&);
template MaybeDistance WavefrontDistance(SymbolPair&, const Box&, int64_t,
                                         RunContext&);
template absl::StatusOr<bool> Embed(SymbolPair&, const Box&, int64_t,
                                    RunContext&, Changes*);
template absl::Status WavefrontAlign(const Letters&, const Box&, int64_t,
                                     RunContext&, Changes&);
template absl::Status WavefrontAlign(SymbolPair&, const Box&, int64_t,
                                     RunContext&, Changes&);

}  // namespace stemma
