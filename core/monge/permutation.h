// Unit-Monge matrices, held as permutations (Tiskin).
//
// A permutation p of size n stands for the matrix of size n + 1 whose entry
// (i, k) counts the s >= i with p[s] < k.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/kernel/kernel.h"

namespace stemma {

using Permutation = std::vector<uint32_t>;

Permutation Inverse(absl::Span<const uint32_t> permutation);

inline constexpr uint32_t kMaxProductBase = 1024;
inline constexpr uint32_t kProductBase = 512;

// The (min,+) product, by Tiskin's "steady ant". Sizes up to `base_size` are
// sorted by adjacent swaps instead, in vector lanes.
// Requires: equal sizes. Cost: O(n log n).
Permutation StickyProduct(absl::Span<const uint32_t> first,
                          absl::Span<const uint32_t> second,
                          uint32_t base_size = kProductBase,
                          VectorForm form = BestVectorForm());

// The (min,+) product of a vector and the matrix whose permutation has the
// inverse `sources`. The vector rises by 0 or 1 at each step, and `steps` holds
// these, 64 to a word, before and after. Cost: nearly O(n).
void StickyApply(absl::Span<const uint32_t> sources,
                 std::vector<uint64_t>& steps);

}  // namespace stemma
