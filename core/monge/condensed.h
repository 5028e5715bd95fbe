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

  // How many numbers stand for the matrix.
  int64_t size() const {
    return std::ssize(top) + std::ssize(left) + std::ssize(core);
  }

  friend bool operator==(const CondensedMatrix&,
                         const CondensedMatrix&) = default;
};

// The (min,+) product. Requires: as many columns in `a` as rows in `b`.
// Cost: O(N log N), however large the densities are. `steps`, if set, is raised
// by the size of the factors at every level of halving.
CondensedMatrix MinPlusProduct(const CondensedMatrix& a,
                               const CondensedMatrix& b,
                               int64_t* steps = nullptr);

// The (min,+) product with a column vector, which has an entry for each column
// of `matrix`. `columns`, if set, receives the first column that gives each
// minimum. Cost: nearly linear.
std::vector<int64_t> RowMinima(const CondensedMatrix& matrix,
                               absl::Span<const int64_t> vector,
                               std::vector<uint32_t>* columns = nullptr);

// Cost: linear, as for the next.
CondensedMatrix Transposed(const CondensedMatrix& matrix);

// Rows or columns `first` to `last`, both included.
struct LineSpan {
  int64_t first = 0;
  int64_t last = 0;
};

CondensedMatrix Submatrix(const CondensedMatrix& matrix, const LineSpan& rows,
                          const LineSpan& columns);

// All the entries, by row, and back. Requires: a Monge matrix.
std::vector<int64_t> Entries(const CondensedMatrix& matrix);
CondensedMatrix FromEntries(absl::Span<const int64_t> entries, size_t columns);

// A Monge matrix that has the same entries up to `limit`, and others above it,
// with a core of O(side * sqrt(limit)) (Gorbachev and Kociumaka, Lemma 4.13).
// Requires: no negative entry. Cost: O(N log N).
CondensedMatrix Capped(CondensedMatrix matrix, int64_t limit);

}  // namespace stemma
