#include "core/monge/dominance.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace stemma {

DominanceSums::DominanceSums(std::vector<uint32_t> values,
                             std::vector<int64_t> weights) {
  const size_t n = values.size();
  if (n == 0) return;
  // One more than the largest value must fit, so that any bound can be capped.
  levels_.resize(std::bit_width(
      uint64_t{*std::max_element(values.begin(), values.end())} + 1));
  std::vector<uint32_t> next_values(n);
  std::vector<int64_t> next_weights(weights.size());
  size_t shift = levels_.size();
  for (Level& level : levels_) {
    --shift;
    level.bits.assign(n / 64 + 1, 0);
    for (size_t i = 0; i < n; ++i) {
      level.bits[i / 64] |= (uint64_t{values[i]} >> shift & 1) << i % 64;
    }
    uint32_t ones = 0;
    for (const uint64_t word : level.bits) {
      level.ones_before.push_back(ones);
      ones += std::popcount(word);
    }
    level.zeros = static_cast<int64_t>(n - ones);
    std::array<size_t, 2> next = {0, n - ones};
    for (size_t i = 0; i < n; ++i) {
      const size_t to = next[uint64_t{values[i]} >> shift & 1]++;
      next_values[to] = values[i];
      if (!weights.empty()) next_weights[to] = weights[i];
    }
    values.swap(next_values);
    weights.swap(next_weights);
    if (weights.empty()) continue;
    level.weight_before.assign(n + 1, 0);
    std::partial_sum(weights.begin(), weights.end(),
                     level.weight_before.begin() + 1);
  }
}

int64_t DominanceSums::Level::Ones(int64_t count) const {
  return ones_before[count / 64] +
         std::popcount(bits[count / 64] & ((uint64_t{1} << count % 64) - 1));
}

int64_t DominanceSums::Sum(int64_t count, int64_t bound) const {
  size_t shift = levels_.size();
  bound = std::min(bound, (int64_t{1} << shift) - 1);
  int64_t sum = 0;
  int64_t begin = 0;
  int64_t end = count;
  for (const Level& level : levels_) {
    const int64_t ones_begin = level.Ones(begin);
    const int64_t ones_end = level.Ones(end);
    begin -= ones_begin;
    end -= ones_end;
    if ((bound >> --shift & 1) == 0) continue;
    sum += level.weight_before.empty()
               ? end - begin
               : level.weight_before[end] - level.weight_before[begin];
    begin = level.zeros + ones_begin;
    end = level.zeros + ones_end;
  }
  return sum;
}

}  // namespace stemma
