#include "core/tracking/floor_model.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "core/tracking/floor_sweep.h"

namespace stemma {
namespace {

// The floors of English prose under a slope, over those at slope 0: a curve
// fitted to measurements. Deleting every row bounds them on one side, and on
// the other insertions become cheap enough to find any row a match.
double FloorShare(int64_t slope) {
  const double rebate = static_cast<double>(slope) / kSlopeParts;
  return rebate < 0 ? (1 + rebate) * (1 - rebate / 2)
                    : 1 - std::pow(rebate, 8) / 2;
}

}  // namespace

FloorModel::FloorModel(const PathCosts* costs, const PathState& path,
                       const TrackingTuning& tuning)
    : costs_(costs),
      slope_(path.slope),
      block_rows_(path.block_rows),
      hope_per_row_(tuning.hoped_floor * FloorShare(slope_) *
                    static_cast<double>(costs->least_edit())) {}

int64_t FloorModel::BestSlope(const PathCosts& costs, const Cell& size,
                              int64_t distance) {
  const auto load = [&](int64_t slope) {
    const double rebate = static_cast<double>(slope) / kSlopeParts;
    // Later edits may go against the slope, and pay its surcharge.
    const double edits = static_cast<double>(distance) / 8;
    return (static_cast<double>(distance) + edits * (1 + std::abs(rebate)) -
            rebate * static_cast<double>(costs.least_edit()) *
                static_cast<double>(size.to - size.from)) /
           FloorShare(slope);
  };
  int64_t best = 0;
  for (int64_t slope = 2 - kSlopeParts; slope < kSlopeParts; slope += 2) {
    // A slope doubles all wear, so a slight gain is none.
    if (load(slope) < std::min(load(best), 0.8 * load(0))) best = slope;
  }
  return best;
}

size_t FloorModel::LevelFor(int64_t columns) const {
  size_t level = 0;
  while (Radius(level) < columns) ++level;
  return level;
}

int64_t FloorModel::Excess(int64_t cost, const Cell& size) const {
  const int64_t rebate = costs_->least_edit() * (size.to - size.from) * slope_;
  return cost - (rebate < 0 ? rebate - kSlopeParts + 1 : rebate) / kSlopeParts;
}

int64_t FloorModel::Hope(int64_t rows) const {
  return std::llround(std::ceil(hope_per_row_ * static_cast<double>(rows)));
}

double FloorModel::Load(const Cell& size, int64_t distance) const {
  return static_cast<double>(Excess(distance, size)) /
         static_cast<double>(Hope(size.from) + 1);
}

void FloorModel::SumBlock(PathNode& block) const {
  block.cost = 0;
  for (const PricedChange& change : block.changes) block.cost += change.cost;
  block.excess = Excess(block.cost, block.size);
  // Worn floors are better measured again.
  if (4 * block.wear > block.size.from || block.floors.empty()) {
    block.floors.clear();
    block.wear = 0;
  }
  // A few rows have a weak floor, and one large change is too dear to measure.
  constexpr int64_t kLargestChange = 64;
  const bool measurable =
      !block.edited && 4 * block.size.from >= block_rows_ &&
      (block.changes.empty() ||
       block.size.from + block.size.to <= kLargestChange * block_rows_);
  int64_t hope = measurable ? Hope(block.size.from) : 0;
  block.levels.clear();
  for (const int64_t measured : block.floors) {
    const int64_t floor = std::max<int64_t>(0, measured - Wear(block.wear));
    block.levels.push_back({floor, 0, block.excess, block.excess});
    // A wider floor is never higher.
    hope = std::min(hope, floor);
  }
  block.levels.push_back({0, hope, block.excess, block.excess});
}

void FloorModel::SumBranch(PathNode& branch) {
  size_t levels = 0;
  for (const auto& child : branch.children) {
    levels = std::max(levels, child->levels.size());
  }
  branch.levels.resize(levels);
  for (const auto& child : branch.children) {
    for (size_t level = 0; level < levels; ++level) {
      FloorSums& sums = branch.levels[level];
      const FloorSums& next = child->At(level);
      sums = {sums.floor + next.floor, sums.hope + next.hope,
              std::max(sums.saving_to_end,
                       branch.excess - sums.floor + next.saving_to_end),
              std::max(next.saving_from_start,
                       sums.saving_from_start + child->excess - next.floor)};
    }
    branch.height = child->height + 1;
    branch.size = branch.size + child->size;
    branch.cost += child->cost;
    branch.excess += child->excess;
    branch.edited |= child->edited;
  }
}

}  // namespace stemma
