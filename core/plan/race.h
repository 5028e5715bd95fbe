// The choices that an estimate alone would get wrong. A guide costs time before
// it says anything, and where text repeats, its cost can be any number of times
// the distance. So wavefronts run beside the other engines, and their progress
// says what the distance is likely to be. Every engine gets a budget of work,
// and the budgets grow until one of them ends.
#pragma once

#include <memory>
#include <vector>

#include "core/plan/planner.h"
#include "core/plan/wavefront_trial.h"

namespace stemma {

class Race {
 public:
  Race(Problem& problem, Engines& engines)
      : problem_(problem),
        ctx_(problem.ctx),
        tuning_(problem.ctx.tuning()),
        engines_(engines) {}

  // Tries wavefronts on the box that holds all the differences, which may
  // settle the problem. Returns the time that a guide is then worth.
  absl::StatusOr<double> Open(const Box& box);

  // Whether that settled the problem.
  bool won() const {
    return swept_ || (opening_ && opening_->wavefronts().settled());
  }

  // Solves the slow pieces that suit wavefronts, or the whole problem by
  // boundary matrices, and returns whether it did the latter. The other pieces
  // are left with better bounds and estimates.
  absl::StatusOr<bool> Run(std::vector<PieceTask>& pieces);

 private:
  struct Entrant {
    PieceTask* piece;
    std::unique_ptr<WavefrontTrial> trial;
  };

  // The time that a guide of `box` and its cuts are expected to take.
  absl::StatusOr<double> GuideNanoseconds(const Box& box);
  // What the gaps add to it, if the edits of `distance` are scattered.
  double GapNanoseconds(int64_t distance) const;
  double UnitAlignmentNanoseconds() const;
  // The time that a guide may take, if it is expected to take `guide_ns`.
  absl::StatusOr<double> GuideBudget(double guide_ns);
  absl::Status TryFewEdits();
  absl::Status ChallengeGuide(double guide_ns);
  // Seeks a distance near `likely` with no guide, if that is quicker than one.
  absl::Status TryUnguided(int64_t likely, double guide_ns);
  absl::StatusOr<std::vector<Entrant>> Enter(std::vector<PieceTask>& pieces);
  // Wavefronts against the piece's other engines, as if those took at most
  // `most_ns`.
  absl::Status ChallengePiece(Entrant& entrant, double most_ns);
  // The same for boundary matrices, in the band of `bound`.
  absl::StatusOr<bool> TryTiles(int64_t bound, double budget_ns);

  Problem& problem_;
  RunContext& ctx_;
  const Tuning& tuning_;
  Engines& engines_;
  std::unique_ptr<WavefrontTrial> opening_;
  int64_t unshared_bytes_ = 0;
  bool swept_ = false;  // TryUnguided found the distance.
};

}  // namespace stemma
