#include "core/plan/pieces.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <string>

#include "core/base/status.h"
#include "core/unit/flat.h"
#include "core/unit/piece_memo.h"
#include "core/unit/wavefront.h"

namespace stemma {
namespace {

using MaybeDistance = absl::StatusOr<std::optional<int64_t>>;

struct PieceTask {
  Guide guide;
  Box box;
  int64_t lower = 0;
  int64_t upper = 0;
  double nanoseconds = 0;
  Changes changes;
};

bool ProvenOptimal(Guide guide) {
  return CostOf(guide) == BoxOf(guide).MinCost() ||
         (guide.size() == 1 && guide[0].exact);
}

// Reading through the grammar slows each cell, and each long match much more.
double GrammarWavefrontNanoseconds(const Box& box, int64_t bound,
                                   const RunContext& ctx) {
  return 2 * WavefrontCells(box, bound) * ctx.tuning().ns.wavefront_cell;
}

class PieceSolver {
 public:
  PieceSolver(SymbolPair& pair, int64_t limit, bool align, RunContext& ctx,
              Bounds& bounds)
      : pair_(pair), limit_(limit), align_(align), ctx_(ctx), bounds_(bounds) {}

  absl::Status SolveAll(std::vector<PieceTask>& pieces) {
    double total_ns = 0;
    bounds_ = {};
    for (PieceTask& piece : pieces) {
      bounds_.lower += piece.lower;
      bounds_.upper += piece.upper;
      total_ns += piece.nanoseconds;
      queue_.push_back(&piece);
    }
    std::stable_sort(queue_.begin(), queue_.end(),
                     [](const PieceTask* a, const PieceTask* b) {
                       return a->nanoseconds > b->nanoseconds;
                     });
    // A piece that outweighs the rest does better with the threads to itself.
    for (; next_ < queue_.size() && 2 * queue_[next_]->nanoseconds > total_ns;
         ++next_) {
      total_ns -= queue_[next_]->nanoseconds;
      RETURN_IF_ERROR(Solve(*queue_[next_]));
    }
    return Drain(total_ns, ctx_.options().threads);
  }

 private:
  absl::Status Drain(double nanoseconds, int workers) {
    if (workers > 1 && ctx_.CanFork(nanoseconds)) {
      return ctx_.Fork(
          nanoseconds, [&] { return Drain(nanoseconds / 2, workers / 2); },
          [&] { return Drain(nanoseconds / 2, workers - workers / 2); });
    }
    for (size_t index = next_++; index < queue_.size(); index = next_++) {
      if (absl::Status status = Solve(*queue_[index]); !status.ok()) {
        next_ = queue_.size();
        return status;
      }
    }
    return absl::OkStatus();
  }

  absl::Status Solve(PieceTask& piece) {
    std::unique_lock lock(mutex_);
    const int64_t spare = limit_ - bounds_.lower;
    if (spare < 0) return absl::OkStatus();
    const int64_t bound = std::min(piece.upper, piece.lower + spare);
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     FindDistance(piece, bound, lock));
    bounds_.lower += distance.value_or(bound + 1) - piece.lower;
    if (distance) bounds_.upper -= piece.upper - *distance;
    // The guide keeps whole blocks together, so its script reads best.
    if (align_ && distance == piece.upper && bounds_.lower <= limit_) {
      return AlignGuide(piece, lock);
    }
    return absl::OkStatus();
  }

  // Also aligns the piece, unless its guide turns out to be optimal.
  MaybeDistance FindDistance(PieceTask& piece, int64_t bound,
                             std::unique_lock<std::mutex>& lock) {
    if (ProvenOptimal(piece.guide)) {
      ctx_.Count(&PlanWork::pieces_by_guide);
      return piece.upper;
    }
    PieceMemo* memo = ctx_.options().memo;
    if (memo == nullptr || align_ || !pair_.CanExpand(piece.box) ||
        piece.box.size() < ctx_.tuning().plan.memo_letters) {
      return Compute(piece, bound, lock);
    }
    ASSIGN_OR_RETURN(const std::string key,
                     PieceMemo::Key(pair_, piece.box, ctx_.options()));
    if (const std::optional<int64_t> known = memo->Find(key)) {
      ctx_.Count(&PlanWork::pieces_reused);
      return known;
    }
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     Compute(piece, bound, lock));
    if (distance) memo->Add(key, *distance);
    return distance;
  }

  MaybeDistance Compute(PieceTask& piece, int64_t bound,
                        std::unique_lock<std::mutex>& lock) {
    const Engine engine = ctx_.engine();
    const bool wavefront =
        engine == Engine::kWavefront ||
        (engine != Engine::kBitParallel &&
         (!pair_.CanExpand(piece.box) ||
          GrammarWavefrontNanoseconds(piece.box, bound, ctx_) <
              static_cast<double>(piece.box.size()) *
                  ctx_.tuning().ns.kernel_row / 2));
    if (!wavefront) return ComputeExpanded(piece, bound, lock);

    ctx_.Count(&PlanWork::pieces_by_wavefront);
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     WavefrontWithinLimit(piece.box, bound));
    if (align_ && distance && *distance < piece.upper) {
      RETURN_IF_ERROR(
          WavefrontAlign(pair_, piece.box, *distance, ctx_, piece.changes));
    }
    return distance;
  }

  MaybeDistance WavefrontWithinLimit(const Box& box, int64_t bound) {
    if (pair_.CanExpand(box)) return WavefrontDistance(pair_, box, bound, ctx_);
    const int64_t cells = ctx_.tuning().max_wavefront_cells;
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
        std::max(box.rows(), box.columns()), ctx_.tuning().max_letters / 2,
        std::max(reach + 1, box.MinCost()));
  }

  MaybeDistance ComputeExpanded(PieceTask& piece, int64_t bound,
                                std::unique_lock<std::mutex>& lock) {
    ASSIGN_OR_RETURN(const Letters letters, pair_.Expand(piece.box));
    const Unlocked unlocked(lock);
    const bool guided = piece.upper < piece.box.MaxCost(ctx_.costs());
    // Beating the guide is the only question; if nothing does, it is optimal.
    const FlatQuery query{std::min(bound, piece.upper - 1), guided, align_,
                          piece.lower};
    ASSIGN_OR_RETURN(const std::optional<Solution> solution,
                     FlatDistance(letters, query, ctx_));
    ctx_.Count(&PlanWork::pieces_expanded);
    if (!solution) {
      return bound == piece.upper ? std::optional(bound) : std::nullopt;
    }
    if (align_) {
      ASSIGN_OR_RETURN(const Changes local,
                       FlatAlign(letters, *solution, ctx_));
      AddShifted(local, piece.box.begin, piece.changes);
    }
    return solution->distance;
  }

  // If the guide is optimal, each of its gaps' costs is a distance.
  absl::Status AlignGuide(PieceTask& piece,
                          std::unique_lock<std::mutex>& lock) {
    for (const Gap& gap : piece.guide) {
      if (gap.cost == gap.box.MaxCost(ctx_.costs())) {
        AddChange(gap.box, piece.changes);
        continue;
      }
      ASSIGN_OR_RETURN(const Letters letters, pair_.Expand(gap.box));
      const Unlocked unlocked(lock);
      ASSIGN_OR_RETURN(const Changes local,
                       FlatAlign(letters, {gap.cost, {}}, ctx_));
      AddShifted(local, gap.box.begin, piece.changes);
    }
    return absl::OkStatus();
  }

  // Lets other threads at the grammar for as long as it lives.
  class Unlocked {
   public:
    explicit Unlocked(std::unique_lock<std::mutex>& lock) : lock_(lock) {
      lock_.unlock();
    }
    Unlocked(const Unlocked&) = delete;
    Unlocked& operator=(const Unlocked&) = delete;
    ~Unlocked() { lock_.lock(); }

   private:
    std::unique_lock<std::mutex>& lock_;
  };

  SymbolPair& pair_;
  const int64_t limit_;
  const bool align_;
  RunContext& ctx_;
  std::vector<PieceTask*> queue_;
  std::atomic<size_t> next_ = 0;
  std::mutex mutex_;  // Guards the pair, the memo and the bounds.
  Bounds& bounds_;
};

}  // namespace

double SolveNanoseconds(Guide piece, int64_t limit, const RunContext& ctx) {
  const Box box = BoxOf(piece);
  const int64_t bound = std::min(limit, CostOf(piece));
  if (ProvenOptimal(piece) || bound < box.MinCost()) return 0;
  const double wavefront = GrammarWavefrontNanoseconds(box, bound, ctx);
  if (box.size() > ctx.tuning().max_letters) return wavefront;
  return std::min(wavefront, SweepNanoseconds(box, bound, ctx));
}

absl::Status SolvePieces(SymbolPair& pair, const std::vector<Guide>& pieces,
                         int64_t limit, RunContext& ctx, Bounds& bounds,
                         Changes* changes) {
  std::vector<PieceTask> states;
  for (const Guide& guide : pieces) {
    const Box box = BoxOf(guide);
    const int64_t upper = CostOf(guide);
    const int64_t lower = pieces.size() == 1 ? bounds.lower : box.MinCost();
    states.push_back(
        {guide, box, lower, upper, SolveNanoseconds(guide, limit, ctx), {}});
  }
  RETURN_IF_ERROR(PieceSolver(pair, limit, changes != nullptr, ctx, bounds)
                      .SolveAll(states));
  if (changes == nullptr || bounds.lower > limit) return absl::OkStatus();
  for (const PieceTask& piece : states) {
    AddShifted(piece.changes, {}, *changes);
  }
  return absl::OkStatus();
}

}  // namespace stemma
