#pragma once

#include "absl/functional/function_ref.h"
#include "core/plan/planner.h"
#include "core/wavefront/wavefronts.h"

namespace stemma {

// Wavefronts across one box of a problem, which compete with another engine.
// They lose nothing by waiting, so they can be let go on at any later time.
class WavefrontTrial {
 public:
  // The other engine's time, if the box has a given distance.
  using Rival = absl::FunctionRef<double(int64_t)>;

  // Requires: the problem has wavefront costs.
  WavefrontTrial(Problem& problem, const Box& box, int64_t bound);

  Wavefronts& wavefronts() { return wavefronts_; }
  double RemainingNanoseconds() const {
    return wavefronts_.RemainingNanoseconds(wavefronts_.likely());
  }

  // Goes on for as long as the wavefronts are expected to end before `rival`
  // would, but at most for twice its time, or 3 times if they are nearly done.
  // Without that expectation they get a
  // small share of its time, in case the distance is much less than it seems.
  absl::Status Challenge(Rival rival);

  // Goes on until the distance is known or predicted to exceed `most`.
  absl::Status SeekUpTo(int64_t most);

  // Appends an optimal alignment. Requires: the distance has been found.
  absl::Status Align(Changes& changes);

 private:
  Problem& problem_;
  PairText text_;
  Wavefronts wavefronts_;
};

// The time of wavefronts over the grammar, or infinity if they cannot take the
// problem's costs.
double WavefrontNanoseconds(const Problem& problem, const Box& box,
                            int64_t distance);

// As Engines::Solve. Errors: ResourceExhausted if the piece is too long to
// expand, and its distance too large for the limit on cells.
MaybeDistance SolveByWavefronts(Problem& problem, PieceTask& piece,
                                int64_t bound);

}  // namespace stemma
