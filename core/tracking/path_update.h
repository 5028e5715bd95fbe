#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/tracking/letter_source.h"
#include "core/tracking/path_edits.h"
#include "core/tracking/window_finder.h"

namespace stemma {

// One update of a path, step by step: Follow the edits, FindWindows, Align some
// or all of them, and Finish. Finish may come after any step; what is left
// undone then stays marked as edited, for a later update.
//
// Errors: NotFound if a part of the path is no longer stored; ResourceExhausted
// if a step is too large; those of Align and of the source.
class PathUpdate {
 public:
  // A path that is one pending change, of cost at most `upper`.
  static PathState NewPath(const PathCosts& costs, const Children& texts,
                           const Cell& size, int64_t upper, bool flipped,
                           const Tuning& tuning);
  // The least load of a pair under any slope; see FloorModel::Load. And the
  // expected time of the floors that its first update needs.
  struct Prospect {
    double load = 0;
    double floors_ns = 0;
  };
  static Prospect Foresee(const PathCosts& costs, const Cell& size,
                          int64_t distance, const Tuning& tuning);

  // `store` may be null. The pointers must outlive this.
  PathUpdate(PathState* state, const PathCosts* costs, LetterSource* source,
             TrackingStore* store, RunContext* ctx);

  // `changes` lead from the path's two texts to `texts`.
  absl::Status Follow(const Children& texts,
                      const std::array<Changes, 2>& changes);

  // See WindowFinder.
  absl::StatusOr<std::optional<std::vector<PathWindow>>> FindWindows(
      int64_t spare, WindowFinder::Budget budget);
  absl::Status Prepare(WindowFinder::Budget budget);

  // Between a box of the path and the same box of the pair, either way.
  Box Turn(const Box& box) const {
    return state_.flipped ? box.Flipped() : box;
  }
  // Whether the path costs far more than its floors, as it does in text that
  // repeats.
  bool OutweighsFloors() const;
  int64_t cost() const { return path_.cost(); }

  // Sets the window's optimal alignment, and returns its cost.
  absl::StatusOr<int64_t> Align(PathWindow& window);
  // Puts the result in the state. If debts or a wrong slope have made the
  // floors weak, and `funds_ns` would pay for new ones, it drops them.
  absl::Status Finish(const std::vector<PathWindow>& windows = {},
                      double funds_ns = 0);

  // The path's changes, as Align gives them for the pair.
  absl::StatusOr<Changes> Script();

 private:
  FloorMeter Meter();
  // An optimal alignment of a box whose distance is at most `upper`, unless
  // that distance is over `max`.
  absl::StatusOr<std::optional<PricedChanges>> AlignBox(const Box& box,
                                                        int64_t upper,
                                                        int64_t max);
  // The window's path, made optimal near each edited block. Nothing if that is
  // most of the window.
  absl::StatusOr<std::optional<PricedChanges>> AlignNearEdits(
      const PathWindow& window);
  absl::Status RenewIfDue(double funds_ns);

  PathState& state_;
  LetterSource& source_;
  RunContext& ctx_;
  FloorModel model_;
  Path path_;
};

}  // namespace stemma
