#include "core/estimate/precision.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace stemma {
namespace {

// From 0 to below 1.
double FractionOf(uint64_t bits) {
  return static_cast<double>(bits >> 24) * 0x1p-40;
}

}  // namespace

uint64_t SeedFor(uint64_t seed, uint64_t index) {
  // SplitMix64. Samples are stored, so this must not vary with the process.
  uint64_t state = seed + (index + 1) * 0x9E3779B97F4A7C15;
  state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
  state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
  return state ^ (state >> 31);
}

std::vector<KeptChild> SampleChildren(int64_t count, int64_t letters,
                                      int64_t precision, uint64_t seed) {
  std::vector<KeptChild> children(count);
  for (int64_t i = 0; i < count; ++i) children[i] = {i, precision};
  // A lone child could show no change of shift.
  precision = std::min(precision, count * letters / 2);
  // The errors of children that are all kept are independent, and so their sum
  // is as precise as each.
  if (precision <= letters) return children;

  // The shares are uniform, one from each `count`-th of the unit interval, so
  // that the number of children kept hardly varies.
  for (int64_t rank = 0; rank < count; ++rank) {
    const uint64_t bits = SeedFor(~seed, rank);
    const double share = (static_cast<double>(rank) + FractionOf(bits)) /
                         static_cast<double>(count);
    const auto own =
        static_cast<int64_t>(share * static_cast<double>(precision));
    if (letters <= own) {
      children.resize(rank);
      break;
    }
    std::swap(children[rank],
              children[rank + (bits & 0xFFFFFF) % (count - rank)]);
    // Without the floor, the mean of 1 / precision, which is the work, would
    // have no bound.
    children[rank].precision = std::max(own, letters / 4);
  }
  return children;
}

void Recover(int64_t kept, int64_t count, ShiftValues& sums) {
  if (kept == count) return;
  const float factor = static_cast<float>(count) / static_cast<float>(kept);
  // Whole blocks, so that the compiler uses vector instructions.
  for (int64_t k = 0; k < std::ssize(sums); k += kShiftBlock) {
    int32_t* block = &sums[k];
    for (int64_t i = 0; i < kShiftBlock; ++i) {
      block[i] = static_cast<int32_t>(static_cast<float>(block[i]) * factor);
    }
  }
}

// The first level that is sampled adds a variance of at most 9/8 of precision
// times value, and each level below it at most 9/16 of the one above.
Bounds LikelyValues(int64_t recovered, int64_t precision) {
  constexpr double kVariance = 18.0 / 7;
  constexpr double kDeviations = 3;
  // Solves (recovered - value)^2 = 4 * half^2 * value.
  const double half =
      kDeviations * std::sqrt(kVariance * static_cast<double>(precision)) / 2;
  const double middle = static_cast<double>(recovered) + 2 * half * half;
  const double spread =
      2 * half * std::sqrt(static_cast<double>(recovered) + half * half);
  return {static_cast<int64_t>(middle - spread),
          static_cast<int64_t>(std::ceil(middle + spread))};
}

}  // namespace stemma
