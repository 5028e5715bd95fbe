#pragma once

#include <cstdint>

#include "core/model/tuning.h"
#include "core/tracking/path_costs.h"
#include "core/tracking/records.h"

namespace stemma {

// The arithmetic of floors for one path.
//
// Two paths between the same cells gain the same number of diagonals, so a
// rebate for each diagonal gained changes neither's lead over the other. That
// rebate is the slope. If one text is the other with much added, it takes most
// of the cost off the alignment, and far less off the floors.
class FloorModel {
 public:
  // `costs` must outlive this.
  FloorModel(const PathCosts* costs, const PathState& path,
             const TrackingTuning& tuning);

  // The slope under which floors are expected to certify most.
  static int64_t BestSlope(const PathCosts& costs, const Cell& size,
                           int64_t distance);

  const PathCosts& costs() const { return *costs_; }
  int64_t slope() const { return slope_; }
  int64_t block_rows() const { return block_rows_; }

  // A floor of this level holds for paths within this many columns of its
  // block.
  int64_t Radius(size_t level) const { return block_rows_ << level; }
  // The lowest level whose radius is at least `columns`.
  size_t LevelFor(int64_t columns) const;
  // No cheaper detour from a stretch of this cost strays further from it.
  int64_t Reach(int64_t cost) const {
    return (cost + costs_->least_gap() - 1) / costs_->least_gap();
  }

  // The cost of a stretch less its rebate, rounded up. Floors are in the same
  // terms.
  int64_t Excess(int64_t cost, const Cell& size) const;
  // The most that a floor can fall when this many letters change.
  int64_t Wear(int64_t letters) const {
    return letters * costs_->least_edit() * (slope_ == 0 ? 1 : 2);
  }
  // The floor to expect of this many rows of text that does not repeat.
  int64_t Hope(int64_t rows) const;
  // A pair's excess over all its hope. Near 1, floors certify nothing.
  double Load(const Cell& size, int64_t distance) const;

  // Sets the sums of a node from its changes and floors, or from its children.
  void SumBlock(PathNode& block) const;
  static void SumBranch(PathNode& branch);

 private:
  const PathCosts* costs_;
  int64_t slope_;
  int64_t block_rows_;
  double hope_per_row_;
};

}  // namespace stemma
