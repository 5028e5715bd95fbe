#include "core/search/end_costs.h"

#include <algorithm>

#include "core/kernel/scan_kernel.h"

namespace stemma {

std::vector<int64_t> EndCostsByWavefronts(const PeriodicLetters& pattern,
                                          const PeriodicLetters& text,
                                          const Interval& ends, int64_t limit,
                                          RunContext& ctx) {
  // A path on a diagonal left of the text's beginning has deleted that much.
  constexpr int64_t kUnreached = INT64_MIN / 2;
  const int64_t rows = pattern.size();
  const int64_t count = ends.last - ends.first + 1;
  const int64_t low = ends.first - rows - limit - 1;
  std::vector<int64_t> costs(count, limit + 1);
  std::vector<int64_t> reach(count + 2 * limit + 2, kUnreached);
  int64_t cells = 0;
  for (int64_t cost = 0, open = count; cost <= limit && open > 0; ++cost) {
    cells += count + 2 * (limit - cost);
    int64_t left = reach[cost];
    for (int64_t i = cost + 1; i < std::ssize(reach) - cost - 1; ++i) {
      const int64_t diagonal = low + i;
      int64_t row = std::max({left, reach[i] + 1, reach[i + 1] + 1});
      left = reach[i];
      if (cost == 0 && diagonal >= 0) row = 0;
      row = std::min({row, rows, text.size() - diagonal});
      if (row < 0) continue;
      reach[i] = row + CommonLength(pattern, row, text, row + diagonal);
      const int64_t end = i - limit - 1;
      if (reach[i] == rows && end >= 0 && end < count && costs[end] > cost) {
        costs[end] = cost;
        --open;
      }
    }
  }
  ctx.Count(&TableWork::wavefront_cells, cells);
  return costs;
}

ShortScanner::ShortScanner(absl::Span<const uint32_t> pattern)
    : rows_(std::ssize(pattern)), masks_(kMaxLetters + 1) {
  for (int64_t row = 0; row < rows_; ++row) {
    masks_[pattern[row]] |= uint64_t{1} << row;
  }
}

std::vector<int64_t> ShortScanner::EndCosts(std::vector<uint32_t> text,
                                            int64_t limit,
                                            RunContext& ctx) const {
  // A lane starts early enough to see the whole of its first occurrence.
  const int64_t length = std::ssize(text);
  const int64_t lead = std::min(length, rows_ + limit);
  const int64_t stride = (length - lead + kScanLanes - 1) / kScanLanes;
  text.resize(lead + kScanLanes * stride);
  std::vector<uint8_t> found((lead + stride) * kScanLanes);
  ScanKernelsFor(ctx.form())
      .scan(masks_.data(), rows_, text.data(), stride, lead + stride,
            found.data());
  ctx.Count(&TableWork::kernel_cells, rows_ * length);
  std::vector<int64_t> costs = {rows_};
  costs.reserve(text.size() + 1);
  for (int64_t lane = 0; lane < kScanLanes; ++lane) {
    for (int64_t step = lane == 0 ? 0 : lead; step < lead + stride; ++step) {
      costs.push_back(found[step * kScanLanes + lane]);
    }
  }
  costs.resize(length + 1);
  return costs;
}

}  // namespace stemma
