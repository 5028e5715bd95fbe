// Integer Monge matrices in condensed form (Gorbachev and Kociumaka, §4): the
// first row, the first column, and the core, which lists the 2x2 blocks whose
// crossed sum exceeds their diagonal one. Below, N is the sum of the dimensions
// and the core sizes involved. Entries and their sums must fit in 62 bits.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"

namespace stemma {

// A 2x2 block, by its top left entry. Its density is the sum of its top right
// and bottom left entries, less that of the other two.
struct CoreEntry {
  uint32_t row = 0;
  uint32_t column = 0;
  int64_t density = 0;

  friend bool operator==(const CoreEntry&, const CoreEntry&) = default;
};

struct CondensedMatrix {
  std::vector<int64_t> top;     // Not empty.
  std::vector<int64_t> left;    // Not empty; starts as `top` does.
  std::vector<CoreEntry> core;  // By row, then column.

  friend bool operator==(const CondensedMatrix&,
                         const CondensedMatrix&) = default;
};

// The (min,+) product. Requires: as many columns in `a` as rows in `b`.
// Cost: O(N log N), however large the densities are.
CondensedMatrix MinPlusProduct(const CondensedMatrix& a,
                               const CondensedMatrix& b);

// The same for a row vector, which has an entry for each row of `matrix`.
inline std::vector<int64_t> MinPlusProduct(absl::Span<const int64_t> vector,
                                           const CondensedMatrix& matrix) {
  const CondensedMatrix row{{vector.begin(), vector.end()}, {vector[0]}};
  return MinPlusProduct(row, matrix).top;
}

}  // namespace stemma
