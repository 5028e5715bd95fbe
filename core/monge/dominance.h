#pragma once

#include <cstdint>
#include <vector>

namespace stemma {

// Sums over the points of a sequence that lie before an index and below a
// value: what random access to a condensed Monge matrix needs. It is a wavelet
// matrix, of n log v bits for n points below v, or as many words with weights.
class DominanceSums {
 public:
  DominanceSums() = default;
  // Without `weights`, each point weighs 1. Cost: O(n log v).
  explicit DominanceSums(std::vector<uint32_t> values,
                         std::vector<int64_t> weights = {});

  // The weight of the first `count` points whose value is below `bound`.
  // Cost: O(log v).
  int64_t Sum(int64_t count, int64_t bound) const;

 private:
  // One bit of every value, in the order left by the bits above it.
  struct Level {
    std::vector<uint64_t> bits;
    std::vector<uint32_t> ones_before;  // For each word.
    int64_t zeros = 0;
    std::vector<int64_t> weight_before;  // In the order that this level leaves.

    int64_t Ones(int64_t count) const;
  };

  std::vector<Level> levels_;  // Highest bit first.
};

}  // namespace stemma
