#include "core/plan/planner.h"

#include <atomic>
#include <cmath>
#include <utility>

#include "core/base/status.h"
#include "core/plan/distance.h"
#include "core/plan/race.h"
#include "core/unit/cuts.h"

namespace stemma {
namespace {

class Planner {
 public:
  Planner(Problem& problem, Engines& engines)
      : problem_(problem),
        bounds_(problem.bounds),
        ctx_(problem.ctx),
        engines_(engines) {}

  absl::Status Run() {
    bounds_ = LengthBounds(problem_.pair.whole(), ctx_.options());
    if (OverLimit()) return absl::OkStatus();
    RETURN_IF_ERROR(ctx_.Tick());
    ASSIGN_OR_RETURN(const std::optional<Box> box, engines_.Trim());
    if (!box) return absl::OkStatus();
    Race race(problem_, engines_);
    ASSIGN_OR_RETURN(const double guide_ns, race.Open(*box));
    if (race.won() || OverLimit()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const std::optional<PieceTask> all, GuideWithin(guide_ns));
    if (OverLimit()) return absl::OkStatus();
    // Forced boundary matrices are built even so, for later versions.
    if (!all) return race.Run(pieces_).status();
    RETURN_IF_ERROR(Divide(*all));
    int64_t& first = pieces_[0].bounds.lower;
    if (pieces_.size() == 1) first = std::max(first, bounds_.lower);
    bounds_ = {};
    for (const PieceTask& piece : pieces_) {
      bounds_.lower += piece.bounds.lower;
      bounds_.upper += piece.bounds.upper;
    }
    if (OverLimit()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const bool tiled, race.Run(pieces_));
    if (tiled || OverLimit()) return absl::OkStatus();
    RETURN_IF_ERROR(SolvePieces());
    if (problem_.changes == nullptr || OverLimit()) return absl::OkStatus();
    for (const PieceTask& piece : pieces_) engines_.Append(piece.changes);
    return absl::OkStatus();
  }

 private:
  bool OverLimit() const { return problem_.over_limit(); }

  absl::StatusOr<std::optional<PieceTask>> GuideWithin(double nanoseconds) {
    if (std::isinf(nanoseconds)) return engines_.FindGuide();
    std::optional<PieceTask> all;
    const auto find = [&]() -> absl::Status {
      ASSIGN_OR_RETURN(all, engines_.FindGuide());
      return absl::OkStatus();
    };
    bool found = false;
    if (nanoseconds > 0) {
      ASSIGN_OR_RETURN(found, ctx_.WithinBudget(nanoseconds, find));
    }
    return found ? all : engines_.Unguided();
  }

  // Adds `piece` to the pieces, cut up for as long as that is quicker than
  // solving it whole.
  absl::Status Divide(const PieceTask& piece) {
    const int64_t bound = std::min(piece.bounds.upper, problem_.limit);
    auto bytes = static_cast<double>(ctx_.tuning().max_letters);
    if (problem_.engine != Engine::kGuided) {
      bytes = std::min(
          bytes, problem_.TotalNanoseconds(piece) / ctx_.tuning().ns.seed_byte);
      // Cuts that will probably fail get only a small share of the time.
      if (piece.gaps.size() > 1 &&
          piece.nanoseconds > ctx_.tuning().plan.race_worth_ns) {
        const int64_t edits = problem_.Edits(bound);
        const int64_t places = piece.Places(edits);
        ASSIGN_OR_RETURN(
            const bool repeats,
            SeedsAreScarce(problem_.pair, piece.box, edits, places, ctx_));
        // Around a few long blocks, some cuts hold even where seeds are few.
        if (repeats) bytes /= 4 * places < edits ? 4 : 32;
      }
    }
    ASSIGN_OR_RETURN(const std::vector<PieceTask> parts,
                     engines_.Cut(piece, bound, static_cast<int64_t>(bytes)));
    for (const PieceTask& part : parts) {
      // Cutting again finds many more seeds only in a much narrower band.
      if (part.bounds.upper < bound - bound / 2) {
        RETURN_IF_ERROR(Divide(part));
      } else {
        pieces_.push_back(part);
      }
    }
    return absl::OkStatus();
  }

  absl::Status SolvePieces() {
    for (PieceTask& piece : pieces_) queue_.push_back(&piece);
    RETURN_IF_ERROR(engines_.Prepare(queue_));
    double total_ns = 0;
    for (const PieceTask& piece : pieces_) total_ns += piece.nanoseconds;
    // A piece that outweighs the rest does better with the threads to itself.
    for (PieceTask* piece : queue_) {
      if (2 * piece->nanoseconds <= total_ns) continue;
      total_ns -= piece->nanoseconds;
      RETURN_IF_ERROR(Finish(*piece));
    }
    return Drain(total_ns, ctx_.options().threads);
  }

  // Empties the queue. An error cancels the pieces that have not begun.
  absl::Status Drain(double nanoseconds, int workers) {
    if (workers > 1 && ctx_.CanFork(nanoseconds)) {
      return ctx_.Fork(
          nanoseconds, [&] { return Drain(nanoseconds / 2, workers / 2); },
          [&] { return Drain(nanoseconds / 2, workers - workers / 2); });
    }
    for (size_t index = next_++; index < queue_.size(); index = next_++) {
      if (absl::Status status = Finish(*queue_[index]); !status.ok()) {
        next_ = queue_.size();
        return status;
      }
    }
    return absl::OkStatus();
  }

  absl::Status Finish(PieceTask& piece) {
    const std::lock_guard lock(problem_.mutex);
    if (!piece.solved && !OverLimit()) {
      const int64_t bound = problem_.BoundOf(piece);
      ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                       engines_.Solve(piece, bound));
      problem_.Record(piece, bound, distance);
    }
    // The guide keeps whole blocks together, so its alignment reads best.
    if (std::exchange(piece.follow_guide, false) &&
        problem_.changes != nullptr && !OverLimit()) {
      for (const Gap& gap : piece.gaps) {
        RETURN_IF_ERROR(engines_.AlignGap(gap, piece.changes));
      }
    }
    return absl::OkStatus();
  }

  Problem& problem_;
  Bounds& bounds_;
  RunContext& ctx_;
  Engines& engines_;
  std::vector<PieceTask> pieces_;
  std::vector<PieceTask*> queue_;
  std::atomic<size_t> next_ = 0;
};

absl::StatusOr<Comparison> Compare(Grammar& grammar, const Symbol& from,
                                   const Symbol& to,
                                   const DistanceOptions& options, bool align) {
  RETURN_IF_ERROR(CheckSupported(options.form));
  const int64_t rules_before = grammar.rules_read();
  RunContext ctx(&options);
  Comparison result;
  Problem problem{{&grammar, from, to, &ctx},
                  ctx,
                  options.engine,
                  std::min(options.max, options.known_upper),
                  align ? &result.changes : nullptr};
  const Bounds& bounds = problem.bounds;
  const absl::Status status =
      options.weights == nullptr ? SolveUnit(problem) : SolveWeighted(problem);
  if (absl::IsDeadlineExceeded(status)) return TimeRanOut(bounds);
  RETURN_IF_ERROR(status);
  if (bounds.lower <= options.max) {
    if (bounds.lower != bounds.upper) {
      return kInternal("a promised bound was false");
    }
    result.distance = bounds.lower;
  }
  result.work = ctx.work();
  result.work.rules_read = grammar.rules_read() - rules_before;
  return result;
}

}  // namespace

void Problem::Record(PieceTask& piece, int64_t bound,
                     std::optional<int64_t> distance) {
  if (!distance && bound == piece.bounds.upper) distance = bound;
  bounds.lower += distance.value_or(bound + 1) - piece.bounds.lower;
  if (distance) bounds.upper -= piece.bounds.upper - *distance;
  piece.nanoseconds = 0;
  piece.solved = true;
  piece.follow_guide = distance == piece.bounds.upper;
}

absl::Status RunPlan(Problem& problem, Engines& engines) {
  return Planner(problem, engines).Run();
}

absl::StatusOr<Comparison> Distance(Grammar& grammar, const Symbol& from,
                                    const Symbol& to,
                                    const DistanceOptions& options) {
  return Compare(grammar, from, to, options, /*align=*/false);
}

absl::StatusOr<Comparison> Align(Grammar& grammar, const Symbol& from,
                                 const Symbol& to,
                                 const DistanceOptions& options) {
  return Compare(grammar, from, to, options, /*align=*/true);
}

}  // namespace stemma
