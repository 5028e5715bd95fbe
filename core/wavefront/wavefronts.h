// Edit distance by wavefronts (Landau and Vishkin): for each cost in turn, the
// furthest cell of each diagonal that this cost reaches. For "abcde" against
// "abxde", cost 0 reaches past "ab", and cost 1 reaches the end. One front runs
// from each corner, on two threads if there are two, until they meet.
//
// Cost: with distance k and length difference d, O(k (k - d + 1)) extensions of
// a match, whatever the lengths.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/wavefront/wave_train.h"

namespace stemma {

// The cells of a run that ends at `distance`.
double WavefrontCells(const Box& box, int64_t distance,
                      const EditCosts& costs = {});

// What `cells` cost beyond their own time, until the texts have become flat.
double WindowNanoseconds(const Box& box, double cells, const Tuning& tuning);

// The largest unit-cost distance that takes at most `cells`. It may be below
// MinCost.
int64_t WavefrontReach(const Box& box, double cells);

// One search for the distance across a box. It can be paused, and its progress
// predicts the distance, so the planner can tell whether to go on.
class Wavefronts {
 public:
  // A distance over `bound` is not sought. The cost follows the distance,
  // however loose the bound is. The pointers must outlive this.
  Wavefronts(PairText* text, const Box& box, const EditCosts& costs,
             int64_t bound, RunContext* ctx);

  // Works until it is settled, or has taken about `nanoseconds` in all.
  absl::Status RunUntil(double nanoseconds);
  absl::Status Run();
  void LowerBound(int64_t bound);

  const Box& box() const { return box_; }
  // Whether the distance is known, or known to exceed the bound.
  bool settled() const { return distance_ || lower_ > bound_; }
  std::optional<int64_t> distance() const { return distance_; }
  // Requires: a distance.
  const Split& middle() const { return middle_; }
  int64_t lower() const { return lower_; }
  // The distance if edits go on at their recent rate, within what is known.
  // Until there have been enough edits to tell, it is the bound.
  int64_t likely() const {
    return std::clamp(likely_, lower_, std::max(lower_, bound_));
  }
  bool has_prediction() const { return likely_ != kNoLimit; }

  int64_t cells() const { return fronts_[0].cells() + fronts_[1].cells(); }
  // The time of one thread, by the counted work: so far, and from now until
  // `distance` is settled.
  double SpentNanoseconds() const;
  double RemainingNanoseconds(int64_t distance) const;

 private:
  int64_t total_cost() const { return fronts_[0].cost() + fronts_[1].cost(); }
  // The distance that the fronts would show by meeting now.
  int64_t tested() const { return total_cost() - costs_.dearest() + 1; }
  double CellNanoseconds() const;

  void Restart();
  void Step();
  // Moves both fronts by many steps, side by side if there is a thread, and
  // takes that back if they have met. False if it is not worth trying.
  absl::StatusOr<bool> TryLeap(double nanoseconds);
  // A cell that the waves of these costs both reach.
  std::optional<Cell> Meeting(int64_t forward_cost,
                              int64_t backward_cost) const;
  void Predict();
  absl::Status Report();

  RunContext& ctx_;
  const Box box_;
  const EditCosts costs_;
  std::array<WaveTrain, 2> fronts_;
  int64_t bound_;
  int64_t reach_ = -1;  // The bound of the present run, if one has begun.
  int64_t lower_;
  std::optional<int64_t> distance_;
  Split middle_;

  int64_t likely_ = kNoLimit;
  int64_t overshot_ = kNoLimit;  // The fronts overlap at this total cost.
  int64_t cells_before_run_ = 0;
  int64_t steps_ = 0;
  // The total cost and the rows passed, at the last two predictions.
  std::array<std::array<int64_t, 2>, 2> marks_{};
};

// The distance across `box`, or nothing if it exceeds `bound`.
MaybeDistance WavefrontDistance(PairText& text, const Box& box,
                                const EditCosts& costs, int64_t bound,
                                RunContext& ctx);

}  // namespace stemma
