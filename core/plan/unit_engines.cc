// The steps of the plan under unit and indel costs: see docs/distance.md.
#include <algorithm>
#include <limits>
#include <string>

#include "core/base/status.h"
#include "core/plan/first_try.h"
#include "core/plan/planner.h"
#include "core/plan/wavefront_trial.h"
#include "core/unit/cuts.h"
#include "core/unit/flat.h"
#include "core/unit/piece_memo.h"
#include "core/unit/tiling.h"

namespace stemma {
namespace {

bool ProvenOptimal(const GuidedBox& piece) {
  return CostOf(piece.gaps) == piece.box.MinCost() ||
         (piece.gaps.size() == 1 && piece.gaps[0].exact);
}

class UnitEngines : public Engines {
 public:
  using Engines::Engines;

  absl::StatusOr<std::optional<Box>> Trim() override {
    ASSIGN_OR_RETURN(bool settled, TryShortTexts(problem_));
    if (settled) return std::nullopt;
    ASSIGN_OR_RETURN(trimmed_, pair_.Trim());
    problem_.bounds.upper = trimmed_.MaxCost(ctx_.costs());
    ASSIGN_OR_RETURN(settled, TryDenseEdits(problem_, trimmed_));
    if (settled) return std::nullopt;
    return trimmed_;
  }

  absl::StatusOr<std::optional<PieceTask>> FindGuide() override {
    if (trimmed_.rows() == 0 || trimmed_.columns() == 0 ||
        !(forced() || (IsAutomatic(problem_.engine) && !IsSmall(trimmed_)))) {
      return Unguided();
    }
    ASSIGN_OR_RETURN(const Box bytes, pair_.InBytes(trimmed_));
    if (!problem_.shared) {
      ASSIGN_OR_RETURN(problem_.shared,
                       SharedAnchors(pair_, bytes, tuning_.guide.shared_steps));
    }
    ASSIGN_OR_RETURN(gaps_, FindGaps(pair_, bytes, *problem_.shared, ctx_));
    if (gaps_.size() > 1) {
      RETURN_IF_ERROR(PriceGaps(pair_, gaps_, ctx_));
      ctx_.work().guide_cost = CostOf(gaps_);
      problem_.bounds.upper = std::min(problem_.bounds.upper, CostOf(gaps_));
    }
    return TaskOf(gaps_);
  }

  PieceTask Unguided() override {
    gaps_ = {{trimmed_, trimmed_.MaxCost(ctx_.costs())}};
    return TaskOf(gaps_);
  }

  double SweepNanoseconds(const Box& box, int64_t distance) const override {
    if (!pair_.CanExpand(box)) return std::numeric_limits<double>::infinity();
    return stemma::SweepNanoseconds(box, distance, ctx_);
  }

  absl::StatusOr<std::vector<PieceTask>> Cut(const PieceTask& piece,
                                             int64_t bound,
                                             int64_t max_bytes) override {
    if (bound <= piece.box.MinCost()) return std::vector{piece};
    if (!forced() && CutNanoseconds(piece.gaps, bound, ctx_) >=
                         problem_.TotalNanoseconds(piece)) {
      max_bytes = 0;
    }
    ASSIGN_OR_RETURN(const std::vector<Guide> guides,
                     CutGuide(pair_, piece.gaps, bound, max_bytes, ctx_));
    std::vector<PieceTask> parts;
    parts.reserve(guides.size());
    for (const Guide& guide : guides) parts.push_back(TaskOf(guide));
    return parts;
  }

  double TilingBudget(absl::Span<const PieceTask> pieces,
                      int64_t /*bound*/) override {
    double total_ns = 0;
    for (const PieceTask& piece : pieces) total_ns += piece.nanoseconds;
    total_ns /= ctx_.options().threads;
    return total_ns < tuning_.plan.hierarchy_worth_ns ? 0 : total_ns;
  }

  MaybeDistance SolveByTiles(int64_t bound, double budget_ns) override {
    if (trimmed_.rows() == 0 || trimmed_.columns() == 0) return std::nullopt;
    // Whole versions are stored symbols, so their matrices can be stored too.
    Box box = pair_.whole();
    if (problem_.engine != Engine::kHierarchy &&
        2 * trimmed_.size() < box.size()) {
      box = trimmed_;
    }
    ASSIGN_OR_RETURN(const Children sides, pair_.Cut(box));
    Changes local;
    MaybeDistance distance =
        TiledDistance(pair_.grammar(), sides.left, sides.right, bound,
                      budget_ns, ctx_, aligns() ? &local : nullptr);
    if (distance.ok() && *distance && aligns()) {
      AddShifted(local, box.begin, *problem_.changes);
    }
    return distance;
  }

  // The slowest go first, so that the threads end together.
  absl::Status Prepare(std::vector<PieceTask*>& queue) override {
    std::stable_sort(queue.begin(), queue.end(), [](auto* a, auto* b) {
      return a->nanoseconds > b->nanoseconds;
    });
    return absl::OkStatus();
  }

  MaybeDistance Solve(PieceTask& piece, int64_t bound) override {
    if (ProvenOptimal(piece)) {
      ctx_.Count(&PlanWork::pieces_by_guide);
      return piece.bounds.upper;
    }
    PieceMemo* memo = ctx_.options().memo;
    if (memo == nullptr || aligns() || !pair_.CanExpand(piece.box) ||
        piece.box.size() < tuning_.plan.memo_letters) {
      return Compute(piece, bound);
    }
    ASSIGN_OR_RETURN(const std::string key,
                     PieceMemo::Key(pair_, piece.box, ctx_.options()));
    if (const std::optional<int64_t> known = memo->Find(key)) {
      ctx_.Count(&PlanWork::pieces_reused);
      return known;
    }
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     Compute(piece, bound));
    if (distance || bound == piece.bounds.upper) {
      memo->Add(key, distance.value_or(bound));
    }
    return distance;
  }

  absl::Status AlignGap(const Gap& gap, Changes& changes) override {
    if (gap.cost == gap.box.MaxCost(ctx_.costs())) {
      AddChange(gap.box, changes);
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const Letters letters, pair_.Expand(gap.box));
    const auto relock = problem_.Unlock();
    ASSIGN_OR_RETURN(const Changes local,
                     FlatAlign(letters, {gap.cost, {}}, ctx_));
    AddShifted(local, gap.box.begin, changes);
    return absl::OkStatus();
  }

  void Append(const Changes& changes) override {
    AddShifted(changes, {}, *problem_.changes);
  }

 private:
  bool forced() const { return problem_.engine == Engine::kGuided; }
  bool IsSmall(const Box& box) const {
    return box.size() <= tuning_.plan.small_letters;
  }

  PieceTask TaskOf(Guide guide) const {
    const Box box = BoxOf(guide);
    PieceTask piece{{box, guide}, {box.MinCost(), CostOf(guide)}};
    const int64_t bound = std::min(problem_.limit, piece.bounds.upper);
    if (ProvenOptimal(piece) || bound < box.MinCost()) return piece;
    piece.nanoseconds = std::min(WavefrontNanoseconds(problem_, box, bound),
                                 SweepNanoseconds(box, bound));
    return piece;
  }

  MaybeDistance Compute(PieceTask& piece, int64_t bound) {
    const double expand_ns =
        static_cast<double>(piece.box.size()) * tuning_.ns.kernel_row / 2;
    const bool wavefront =
        problem_.engine == Engine::kWavefront ||
        (problem_.engine != Engine::kBitParallel &&
         (!pair_.CanExpand(piece.box) ||
          WavefrontNanoseconds(problem_, piece.box, bound) < expand_ns));
    return wavefront ? SolveByWavefronts(problem_, piece, bound)
                     : ComputeExpanded(piece, bound);
  }

  MaybeDistance ComputeExpanded(PieceTask& piece, int64_t bound) {
    ASSIGN_OR_RETURN(const Letters letters, pair_.Expand(piece.box));
    const auto relock = problem_.Unlock();
    const auto [lower, upper] = piece.bounds;
    const bool close =
        upper < piece.box.MaxCost(ctx_.costs()) && !piece.guide_is_loose();
    ASSIGN_OR_RETURN(const std::optional<Solution> solution,
                     FlatDistance(letters,
                                  {std::min(bound, upper - 1), close, aligns(),
                                   lower, piece.guess(), piece.wavefronts_lost},
                                  ctx_));
    ctx_.Count(&PlanWork::pieces_expanded);
    if (!solution) return std::nullopt;
    if (aligns()) {
      ASSIGN_OR_RETURN(const Changes local,
                       FlatAlign(letters, *solution, ctx_));
      AddShifted(local, piece.box.begin, piece.changes);
    }
    return solution->distance;
  }

  const Tuning& tuning_ = ctx_.tuning();
  Box trimmed_;  // The table without the common prefix and suffix.
  std::vector<Gap> gaps_;
};

}  // namespace

absl::Status SolveUnit(Problem& problem) {
  problem.wavefront_costs = EditCosts::Of(problem.ctx.costs());
  UnitEngines engines(problem);
  return RunPlan(problem, engines);
}

}  // namespace stemma
