// The steps of the plan under unit and indel costs: see docs/distance.md.
#include <algorithm>
#include <array>
#include <string>

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/plan/planner.h"
#include "core/unit/byte_wavefront.h"
#include "core/unit/cuts.h"
#include "core/unit/flat.h"
#include "core/unit/piece_memo.h"
#include "core/unit/tiling.h"
#include "core/unit/wavefront.h"

namespace stemma {
namespace {

bool ProvenOptimal(const GuidedBox& piece) {
  return CostOf(piece.gaps) == piece.box.MinCost() ||
         (piece.gaps.size() == 1 && piece.gaps[0].exact);
}

class UnitEngines : public Engines {
 public:
  using Engines::Engines;

  absl::StatusOr<std::optional<PieceTask>> FindGuide() override {
    if (const Box all = pair_.whole(); IsSmall(all) && CanProbeBytes(all)) {
      ASSIGN_OR_RETURN(const bool answered,
                       Probe(all, 2 * all.size(), /*on_bytes=*/true));
      if (answered) return std::nullopt;
    }
    ASSIGN_OR_RETURN(trimmed_, pair_.Trim());
    int64_t& upper = problem_.bounds.upper;
    upper = trimmed_.MaxCost(ctx_.costs());
    gaps_ = {{trimmed_, upper}};
    if (trimmed_.rows() > 0 && trimmed_.columns() > 0 &&
        (forced() || (IsAutomatic(problem_.engine) && !IsSmall(trimmed_)))) {
      ASSIGN_OR_RETURN(const Box bytes, pair_.InBytes(trimmed_));
      ASSIGN_OR_RETURN(const std::vector<Match> shared,
                       SharedAnchors(pair_, bytes, ctx_));
      ASSIGN_OR_RETURN(const bool answered, ProbeBeforeGuide(bytes, shared));
      if (answered) return std::nullopt;
      ASSIGN_OR_RETURN(gaps_, FindGaps(pair_, bytes, shared, ctx_));
    }
    if (gaps_.size() > 1) {
      RETURN_IF_ERROR(PriceGaps(pair_, gaps_, ctx_));
      ctx_.work().guide_cost = CostOf(gaps_);
      upper = std::min(upper, CostOf(gaps_));
    }
    return TaskOf(gaps_);
  }

  absl::StatusOr<std::vector<PieceTask>> Cut(const PieceTask& piece,
                                             int64_t bound,
                                             int64_t max_bytes) override {
    if (bound <= piece.box.MinCost()) return std::vector{piece};
    if (!forced() &&
        CutNanoseconds(piece.gaps, bound, ctx_) >= piece.nanoseconds) {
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

  // Reading through the grammar slows each cell, and each long match much more.
  double WavefrontNanoseconds(const Box& box, int64_t bound) const {
    return 2 * WavefrontCells(box, bound) * tuning_.ns.wavefront_cell;
  }

  PieceTask TaskOf(Guide guide) const {
    const Box box = BoxOf(guide);
    PieceTask piece{{box, guide}, {box.MinCost(), CostOf(guide)}};
    const int64_t bound = std::min(problem_.limit, piece.bounds.upper);
    if (ProvenOptimal(piece) || bound < box.MinCost()) return piece;
    piece.nanoseconds = WavefrontNanoseconds(box, bound);
    if (pair_.CanExpand(box)) {
      piece.nanoseconds =
          std::min(piece.nanoseconds, SweepNanoseconds(box, bound, ctx_));
    }
    return piece;
  }

  // Whether each byte is a letter, and both texts are short enough to copy out.
  bool CanProbeBytes(const Box& bytes) const {
    return IsAutomatic(problem_.engine) && pair_.CanExpand(bytes) &&
           pair_.whole().end ==
               Cell{pair_.from().size.bytes, pair_.to().size.bytes};
  }

  // The bytes of one side, copied to `copy` unless they lie in one leaf.
  absl::StatusOr<std::string_view> View(const Symbol& root, int64_t begin,
                                        int64_t end, std::string& copy) {
    if (root.is_leaf() && begin < end) {
      return pair_.grammar().Text(root.id + begin, end - begin);
    }
    ASSIGN_OR_RETURN(copy, Extract(pair_.grammar(), root, begin, end));
    return copy;
  }

  // Runs wavefronts for about `cells`, and returns whether that settled it.
  absl::StatusOr<bool> Probe(const Box& box, int64_t cells, bool on_bytes) {
    std::optional<int64_t> distance;
    if (on_bytes) {
      // A copy could invalidate a view, so the side that is viewed comes last.
      std::array<std::string, 2> copies;
      std::array<std::string_view, 2> texts;
      const bool from_last = pair_.from().is_leaf();
      for (const bool from : {!from_last, from_last}) {
        ASSIGN_OR_RETURN(
            texts[from ? 0 : 1],
            from ? View(pair_.from(), box.begin.from, box.end.from, copies[0])
                 : View(pair_.to(), box.begin.to, box.end.to, copies[1]));
      }
      const ByteWavefront result = TryByteWavefront(
          texts[0], texts[1], ctx_.costs(), problem_.limit, cells);
      ctx_.work().wavefront_cells += result.cells;
      problem_.bounds.lower = result.lower;
      distance = result.distance;
    } else {
      const int64_t reach = std::min(
          problem_.limit, WavefrontReach(box, static_cast<double>(cells)));
      ASSIGN_OR_RETURN(distance, WavefrontDistance(pair_, box, reach, ctx_));
      problem_.bounds.lower = std::max(problem_.bounds.lower, reach + 1);
    }
    if (!distance) return problem_.bounds.lower > problem_.limit;
    problem_.bounds = {*distance, *distance};
    ++ctx_.work().pieces_by_wavefront;
    if (aligns()) {
      RETURN_IF_ERROR(
          WavefrontAlign(pair_, box, *distance, ctx_, *problem_.changes));
    }
    return true;
  }

  // A guide takes time in proportion to the text that is not shared. Wavefronts
  // get a part of that time first: they win if the distance or the limit is
  // small, and are the only way through enormous periodic texts.
  absl::StatusOr<bool> ProbeBeforeGuide(const Box& bytes,
                                        const std::vector<Match>& shared) {
    if (forced()) return false;
    int64_t unshared = std::min(bytes.rows(), bytes.columns());
    for (const Match& match : shared) unshared -= match.length;
    const bool on_bytes = unshared > bytes.size() / 8 && CanProbeBytes(bytes);
    const int64_t cells = on_bytes ? 4 * unshared : unshared / 8;
    return Probe(trimmed_, std::min(cells, tuning_.max_wavefront_cells / 16),
                 on_bytes);
  }

  MaybeDistance Compute(PieceTask& piece, int64_t bound) {
    const double expand_ns =
        static_cast<double>(piece.box.size()) * tuning_.ns.kernel_row / 2;
    const bool wavefront =
        problem_.engine == Engine::kWavefront ||
        (problem_.engine != Engine::kBitParallel &&
         (!pair_.CanExpand(piece.box) ||
          WavefrontNanoseconds(piece.box, bound) < expand_ns));
    if (!wavefront) return ComputeExpanded(piece, bound);

    ctx_.Count(&PlanWork::pieces_by_wavefront);
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     WavefrontWithinLimit(piece.box, bound));
    if (aligns() && distance && *distance < piece.bounds.upper) {
      RETURN_IF_ERROR(
          WavefrontAlign(pair_, piece.box, *distance, ctx_, piece.changes));
    }
    return distance;
  }

  MaybeDistance WavefrontWithinLimit(const Box& box, int64_t bound) {
    if (pair_.CanExpand(box)) return WavefrontDistance(pair_, box, bound, ctx_);
    const int64_t cells = tuning_.max_wavefront_cells;
    ASSIGN_OR_RETURN(const bool embeds,
                     Embed(pair_, box, cells / 64, ctx_, nullptr));
    if (embeds) return box.MinCost();
    const int64_t reach =
        std::min(bound, WavefrontReach(box, static_cast<double>(cells)));
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     WavefrontDistance(pair_, box, reach, ctx_));
    if (distance || reach == bound) return distance;
    return kTooLarge(
        "the texts differ too much to compare at this length: a stretch of %d "
        "characters, over the limit of %d that can be expanded, is at least %d "
        "edits from its counterpart",
        std::max(box.rows(), box.columns()), tuning_.max_letters / 2,
        std::max(reach + 1, box.MinCost()));
  }

  MaybeDistance ComputeExpanded(PieceTask& piece, int64_t bound) {
    ASSIGN_OR_RETURN(const Letters letters, pair_.Expand(piece.box));
    const auto relock = problem_.Unlock();
    const auto [lower, upper] = piece.bounds;
    const bool guided = upper < piece.box.MaxCost(ctx_.costs());
    ASSIGN_OR_RETURN(
        const std::optional<Solution> solution,
        FlatDistance(letters,
                     {std::min(bound, upper - 1), guided, aligns(), lower},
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
  UnitEngines engines(problem);
  return RunPlan(problem, engines);
}

}  // namespace stemma
