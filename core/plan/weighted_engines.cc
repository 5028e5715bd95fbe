// The steps of the plan under weights: see docs/weighted.md.
#include <limits>

#include "core/base/status.h"
#include "core/plan/planner.h"
#include "core/plan/wavefront_trial.h"
#include "core/weighted/band_distance.h"
#include "core/weighted/weighted_flat.h"
#include "core/weighted/weighted_sweep.h"
#include "core/weighted/weighted_tiling.h"

namespace stemma {
namespace {

class WeightedEngines : public Engines {
 public:
  WeightedEngines(Problem& problem, LetterSums& sums,
                  WeightedMatrices& matrices)
      : Engines(problem),
        weights_(*ctx_.weights()),
        sums_(sums),
        matrices_(matrices) {
    problem.wavefront_costs =
        EditCosts::Of(weights_, ctx_.tuning().wavefront.most_cost);
  }

  absl::StatusOr<std::optional<Box>> Trim() override {
    box_ = pair_.whole();
    if (problem_.wavefront_costs) {
      ASSIGN_OR_RETURN(box_, pair_.Trim());
    }
    return box_;
  }

  PieceTask Unguided() override {
    return {{box_},
            problem_.bounds,
            SolveNanoseconds(box_,
                             std::min(problem_.limit, problem_.bounds.upper))};
  }

  double SweepNanoseconds(const Box& box, int64_t distance) const override {
    if (!pair_.CanExpand(box)) return std::numeric_limits<double>::infinity();
    return FullSweepNanoseconds(box, distance);
  }

  double RivalNanoseconds(const PieceTask& piece,
                          int64_t distance) const override {
    const double matrices_ns = MatricesWithDoubt(piece, distance);
    if (!pair_.CanExpand(piece.box)) return matrices_ns;
    return std::min(SkippingSweepNanoseconds(piece, distance), matrices_ns);
  }

  absl::StatusOr<std::optional<PieceTask>> FindGuide() override {
    if (!weights_.matches_are_free() ||
        problem_.engine == Engine::kBitParallel) {
      return Unguided();
    }
    const Box box = pair_.whole();
    const int64_t limit = problem_.limit;
    ASSIGN_OR_RETURN(const std::optional<Changes> edits, FewestEdits());
    if (!edits) {
      problem_.bounds.lower = limit + 1;
      return std::nullopt;
    }
    ASSIGN_OR_RETURN(gaps_, WeightedGuide(pair_, *edits, sums_, ctx_));
    const int64_t lower = problem_.bounds.lower;
    problem_.bounds = WeightedBounds({box, gaps_}, weights_);
    problem_.bounds.lower = std::max(problem_.bounds.lower, lower);
    if (!ctx_.work().guide_cost) ctx_.work().guide_cost = CostOf(gaps_);
    if (gaps_.empty() || problem_.bounds.lower > limit) return std::nullopt;
    return TaskOf({weights_.matches_are_best() ? BoxOf(gaps_) : box, gaps_});
  }

  absl::StatusOr<std::vector<PieceTask>> Cut(const PieceTask& piece,
                                             int64_t bound,
                                             int64_t max_bytes) override {
    if (piece.gaps.empty() || piece.solved || piece.bounds.lower > bound) {
      return std::vector{piece};
    }
    if (problem_.engine == Engine::kIndex) max_bytes = 0;
    ASSIGN_OR_RETURN(const std::vector<GuidedBox> boxes,
                     CutWeightedPiece(pair_, piece, bound, max_bytes, ctx_));
    std::vector<PieceTask> parts;
    parts.reserve(boxes.size());
    for (const GuidedBox& box : boxes) parts.push_back(TaskOf(box));
    return parts;
  }

  double TilingBudget(absl::Span<const PieceTask> pieces,
                      int64_t bound) override {
    double total_ns = 0;
    for (const PieceTask& piece : pieces) {
      total_ns += std::min(piece.nanoseconds / ctx_.options().threads,
                           MatricesNanoseconds(piece, bound));
    }
    return total_ns <= 16 * ctx_.tuning().plan.hierarchy_worth_ns ? 0
                                                                  : total_ns;
  }

  MaybeDistance SolveByTiles(int64_t bound, double budget_ns) override {
    std::vector<Segment> segments;
    ASSIGN_OR_RETURN(
        const std::optional<int64_t> distance,
        WeightedTiledDistance(pair_, bound, budget_ns, sums_, matrices_, ctx_,
                              aligns() ? &segments : nullptr));
    if (aligns()) RETURN_IF_ERROR(AlignSegments(segments, *problem_.changes));
    return distance;
  }

  // Band matrices read the grammar throughout, so they run before the threads.
  absl::Status Prepare(std::vector<PieceTask*>& queue) override {
    for (PieceTask* piece : queue) RETURN_IF_ERROR(TryBandMatrices(*piece));
    return absl::OkStatus();
  }

  MaybeDistance Solve(PieceTask& piece, int64_t bound) override {
    if (SuitsWavefronts(piece, bound)) {
      return SolveByWavefronts(problem_, piece, bound);
    }
    ctx_.Count(&PlanWork::pieces_expanded);
    const bool guided = !piece.gaps.empty();
    bound = std::min(bound, piece.bounds.upper - (guided ? 1 : 0));
    if (piece.guess().value_or(bound) < bound) {
      ASSIGN_OR_RETURN(
          const std::optional<int64_t> distance,
          SweepBox(piece.box, *piece.guess(), /*close=*/true, piece.changes));
      if (distance) return distance;
    }
    const bool close =
        bound == piece.guess() || (guided && !piece.guide_is_loose());
    return SweepBox(piece.box, bound, close, piece.changes);
  }

  absl::Status AlignGap(const Gap& gap, Changes& changes) override {
    AddShiftedSteps(gap.steps, {}, changes);
    if (!gap.steps.empty()) return absl::OkStatus();
    return SweepBox(gap.box, gap.cost, /*close=*/true, changes).status();
  }

  void Append(const Changes& changes) override {
    AddShiftedSteps(changes, {}, *problem_.changes);
  }

 private:
  // An optimal Levenshtein alignment, unless it shows the limit to be too low.
  absl::StatusOr<std::optional<Changes>> FewestEdits() {
    DistanceOptions options = ctx_.options().Unweighted(Costs::kLevenshtein);
    if (options.engine != Engine::kWavefront) options.engine = Engine::kAuto;
    RunContext ctx(&options);
    Changes changes;
    Problem unit{{&pair_.grammar(), pair_.from(), pair_.to(), &ctx},
                 ctx,
                 options.engine,
                 weights_.least_edit() > 0
                     ? problem_.limit / weights_.least_edit()
                     : kNoLimit,
                 &changes,
                 {},
                 std::move(problem_.shared)};
    const absl::Status status = SolveUnit(unit);
    ctx.work().guide_cost.reset();
    ctx_.work() += ctx.work();
    RETURN_IF_ERROR(status);
    if (unit.over_limit()) return std::nullopt;
    return changes;
  }

  double SolveNanoseconds(const Box& box, int64_t bound) const {
    return problem_.may_race()
               ? std::min(FullSweepNanoseconds(box, bound),
                          WavefrontNanoseconds(problem_, box, bound))
               : FullSweepNanoseconds(box, bound);
  }

  double MatricesNanoseconds(const PieceTask& piece, int64_t bound) const {
    if (piece.gaps.empty()) return std::numeric_limits<double>::infinity();
    return BandMatrixNanoseconds(
        piece,
        std::max(piece.bounds.lower, std::min(bound, piece.bounds.upper)),
        ctx_);
  }

  // Their estimate is for periodic text, the best case, and they use one thread
  // where wavefronts use two.
  double MatricesWithDoubt(const PieceTask& piece, int64_t bound) const {
    return 2 * std::min(2, ctx_.options().threads) *
           MatricesNanoseconds(piece, bound);
  }

  bool SuitsWavefronts(const PieceTask& piece, int64_t bound) const {
    const Box& box = piece.box;
    const double sweep_ns = pair_.CanExpand(box)
                                ? SkippingSweepNanoseconds(piece, bound)
                                : FullSweepNanoseconds(box, bound);
    return SolveNanoseconds(box, bound) < sweep_ns &&
           WavefrontCells(box, bound, *problem_.wavefront_costs) <=
               static_cast<double>(ctx_.tuning().max_wavefront_cells);
  }

  int64_t WidthOf(const Box& box, int64_t bound) const {
    return std::min(box.columns(), weights_.BandOf(box, bound).width());
  }

  // As if `box` could be expanded.
  double FullSweepNanoseconds(const Box& box, int64_t bound) const {
    if (bound < weights_.ShiftCost(box.shift())) return 0;
    return WeightedSweepNanoseconds(box.rows(), WidthOf(box, bound), ctx_);
  }

  // Where the edits are a few long blocks, the sweep skips most of its band:
  // all but a line of tiles for each gap, which crosses about a third of it.
  double SkippingSweepNanoseconds(const PieceTask& piece, int64_t bound) const {
    const Box& box = piece.box;
    if (piece.gaps.empty() || bound < weights_.ShiftCost(box.shift())) {
      return FullSweepNanoseconds(box, bound);
    }
    const int64_t busy_rows =
        piece.Places(box.rows()) +
        std::ssize(piece.gaps) * ctx_.tuning().weighted.tile_letters / 3;
    const double crossed =
        static_cast<double>(busy_rows) / static_cast<double>(box.rows() + 1);
    const int64_t width = WidthOf(box, bound);
    const auto worked = static_cast<int64_t>(static_cast<double>(width) *
                                             std::min(1.0, crossed));
    return WeightedSweepNanoseconds(
        box.rows(), std::clamp(std::ssize(piece.gaps), worked, width), ctx_);
  }

  PieceTask TaskOf(const GuidedBox& piece) {
    const Bounds bounds = WeightedBounds(piece, weights_);
    if (bounds.lower < bounds.upper) {
      return {
          piece, bounds,
          SolveNanoseconds(piece.box, std::min(bounds.upper, problem_.limit))};
    }
    ctx_.Count(&PlanWork::pieces_by_guide);
    return {piece, bounds, 0, /*solved=*/true, /*follow_guide=*/true};
  }

  MaybeDistance SweepBox(const Box& box, int64_t bound, bool close,
                         Changes& steps) {
    ASSIGN_OR_RETURN(const WeightedLetters letters,
                     ExpandWeighted(pair_, box, ctx_));
    const auto relock = problem_.Unlock();
    Changes local;
    MaybeDistance distance =
        WeightedFlatDistance(letters, letters.whole(), bound, close, ctx_,
                             aligns() ? &local : nullptr);
    AddShiftedSteps(local, box.begin, steps);
    return distance;
  }

  absl::Status TryBandMatrices(PieceTask& piece) {
    const int64_t bound = problem_.BoundOf(piece);
    const int64_t to_beat = std::min(bound, piece.bounds.upper - 1);
    const bool worth = problem_.engine == Engine::kIndex ||
                       !pair_.CanExpand(piece.box) ||
                       piece.nanoseconds > ctx_.tuning().plan.band_worth_ns;
    if (!worth || piece.solved || piece.gaps.empty() ||
        to_beat < piece.bounds.lower ||
        (SuitsWavefronts(piece, bound) &&
         piece.nanoseconds < MatricesWithDoubt(piece, bound))) {
      return absl::OkStatus();
    }
    std::vector<Segment> segments;
    std::optional<int64_t> cost;
    const auto solve = [&]() -> absl::Status {
      ASSIGN_OR_RETURN(
          cost, BandMatrixDistance(pair_, piece, to_beat, matrices_, ctx_,
                                   aligns() ? &segments : nullptr));
      return absl::OkStatus();
    };
    // Matrices that are still at work when a sweep would be done give way to
    // it.
    const double budget_ns = problem_.engine == Engine::kIndex
                                 ? std::numeric_limits<double>::infinity()
                                 : SweepNanoseconds(piece.box, to_beat);
    RETURN_IF_ERROR(ctx_.WithinBudget(budget_ns, solve).status());
    if (!cost) return absl::OkStatus();
    problem_.Record(piece, bound, *cost > to_beat ? std::nullopt : cost);
    return AlignSegments(segments, piece.changes);
  }

  // Each segment is a problem of its own, in which no engine is forced.
  absl::Status AlignSegments(const std::vector<Segment>& segments,
                             Changes& steps) {
    const bool zero_is_equal =
        weights_.matches_are_free() && weights_.least_edit() > 0;
    for (const auto& [box, cost] : segments) {
      if (cost == 0 && zero_is_equal) continue;
      ASSIGN_OR_RETURN(const Children sides, pair_.Cut(box));
      Changes local;
      Problem inner{{&pair_.grammar(), sides.left, sides.right, &ctx_},
                    ctx_,
                    Engine::kAuto,
                    cost,
                    &local};
      WeightedEngines engines(inner, sums_, matrices_);
      RETURN_IF_ERROR(RunPlan(inner, engines));
      if (inner.bounds.lower != cost) return kInternal("a segment was lost");
      AddShiftedSteps(local, box.begin, steps);
    }
    return absl::OkStatus();
  }

  const Weights& weights_;
  LetterSums& sums_;
  WeightedMatrices& matrices_;
  Box box_;  // It holds all the differences.
  std::vector<Gap> gaps_;
};

}  // namespace

absl::Status SolveWeighted(Problem& problem) {
  const DistanceOptions& options = problem.ctx.options();
  LetterSums sums(&problem.pair.grammar(), options.weights, options.unit);
  WeightedMatrices own(nullptr);
  WeightedMatrices* lent = options.weighted_matrices;
  WeightedEngines engines(problem, sums, lent != nullptr ? *lent : own);
  return RunPlan(problem, engines);
}

}  // namespace stemma
