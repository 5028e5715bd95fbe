// The plan of an exact comparison, the same for all costs:
//
//   wavefronts, if they look quicker than a guide
//   guide -> cut into pieces -> boundary matrices, if the text repeats enough
//                            -> or else solve each piece, on several threads
//
// Each step is taken only if its estimated time is less than it saves, or if
// the user forces its engine. race.h guards against wrong estimates, and
// docs/distance.md explains the steps.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "core/unit/guide.h"
#include "core/wavefront/edit_costs.h"

namespace stemma {

// A piece of the table: its distance can be found apart from the others'.
struct PieceTask : GuidedBox {
  Bounds bounds;           // Before it is solved.
  double nanoseconds = 0;  // The expected time to solve it; 0 once it is.
  bool solved = false;
  bool follow_guide = false;  // The guide is optimal, and not yet in `changes`.
  Changes changes;
  int64_t likely = kNoLimit;  // The distance, if wavefronts have predicted it.
  bool wavefronts_lost = false;  // They raced the other engines, and gave way.

  // Where `edits` may fall. Those of a block that was added or removed count as
  // one place.
  int64_t Places(int64_t edits) const {
    int64_t places = 0;
    for (const Gap& gap : gaps) {
      places += 1 + std::min(gap.box.rows(), gap.box.columns());
    }
    return gaps.empty() ? edits : std::min(edits, places);
  }
  bool guide_is_loose() const { return likely < bounds.upper / 2; }
  // A bound that the distance will probably keep to. Nothing if trying it would
  // save less than a failure wastes.
  std::optional<int64_t> guess() const {
    if (likely >= bounds.upper - bounds.upper / 3) return std::nullopt;
    return likely + likely / 4;
  }
};

// One comparison in progress.
struct Problem {
  SymbolPair pair;
  RunContext& ctx;
  Engine engine;
  int64_t limit;     // A larger distance need not be found.
  Changes* changes;  // If set, receives an optimal alignment.
  Bounds bounds;     // True at all times, so also after an error.
  // SharedAnchors of the trimmed table, if they are known.
  std::optional<std::vector<Match>> shared;
  std::optional<int64_t> likely;  // The distance, if Trim has predicted it.
  std::optional<EditCosts> wavefront_costs;  // If wavefronts can take them.
  std::mutex mutex;  // Guards `pair`, `bounds` and the memo.

  bool over_limit() const { return bounds.lower > limit; }
  // Whether wavefronts may be tried, though nobody asked for them.
  bool may_race() const {
    return IsAutomatic(engine) &&
           (engine != Engine::kIndex || ctx.weights() == nullptr);
  }
  // The most edits that `cost` pays for.
  int64_t Edits(int64_t cost) const {
    return cost / std::max<int64_t>(1, WeightsOf(ctx.options()).least_gap());
  }
  // The time for `piece`, with its alignment if one is wanted.
  double TotalNanoseconds(const PieceTask& piece) const {
    return piece.nanoseconds * (changes == nullptr ? 1 : 2.5);
  }
  // The largest distance of `piece` that is still worth finding.
  int64_t BoundOf(const PieceTask& piece) const {
    return std::min(piece.bounds.upper,
                    piece.bounds.lower + limit - bounds.lower);
  }
  // Records the result of a search up to BoundOf(piece). No distance means that
  // nothing within that bound beats the guide.
  void Record(PieceTask& piece, int64_t bound, std::optional<int64_t> distance);
  // Releases `mutex` for as long as the result lives.
  auto Unlock() {
    mutex.unlock();
    return absl::Cleanup([this] { mutex.lock(); });
  }
};

// The engines of one kind of costs, as the steps of the plan.
class Engines {
 public:
  explicit Engines(Problem& problem)
      : problem_(problem), pair_(problem.pair), ctx_(problem.ctx) {}
  virtual ~Engines() = default;

  // The box that holds all the differences. Nothing if the problem's bounds,
  // which these three narrow, already give the answer.
  virtual absl::StatusOr<std::optional<Box>> Trim() = 0;
  // That box as a piece, with a guide and without one.
  virtual absl::StatusOr<std::optional<PieceTask>> FindGuide() = 0;
  virtual PieceTask Unguided() = 0;

  // The time of the sweep, or infinity if `box` cannot be expanded.
  virtual double SweepNanoseconds(const Box& box, int64_t distance) const = 0;
  // The time of the quickest engine for a piece, other than wavefronts.
  virtual double RivalNanoseconds(const PieceTask& piece,
                                  int64_t distance) const {
    return SweepNanoseconds(piece.box, distance);
  }

  // Splits `piece` at its safe anchors, reading at most about `max_bytes`.
  virtual absl::StatusOr<std::vector<PieceTask>> Cut(const PieceTask& piece,
                                                     int64_t bound,
                                                     int64_t max_bytes) = 0;
  // The time that boundary matrices must beat, or 0 if they cannot pay.
  virtual double TilingBudget(absl::Span<const PieceTask> pieces,
                              int64_t bound) = 0;
  // Solves the whole problem as TiledDistance does.
  virtual MaybeDistance SolveByTiles(int64_t bound, double budget_ns) = 0;
  // May reorder the queue, and solve pieces that cannot run side by side.
  virtual absl::Status Prepare(std::vector<PieceTask*>& queue) = 0;

  // These two run on several threads, with the problem's mutex held. Solve
  // gives what Record takes, and aligns the piece if it beats the guide.
  virtual MaybeDistance Solve(PieceTask& piece, int64_t bound) = 0;
  virtual absl::Status AlignGap(const Gap& gap, Changes& changes) = 0;

  // Appends a piece's alignment to the problem's.
  virtual void Append(const Changes& changes) = 0;

 protected:
  bool aligns() const { return problem_.changes != nullptr; }

  Problem& problem_;
  SymbolPair& pair_;
  RunContext& ctx_;
};

// On success the problem's bounds are equal, or the lower exceeds its limit.
absl::Status RunPlan(Problem& problem, Engines& engines);

// RunPlan with the engines for unit and indel costs, and for weights.
absl::Status SolveUnit(Problem& problem);
absl::Status SolveWeighted(Problem& problem);

}  // namespace stemma
