// Integer Monge matrices in condensed form (Gorbachev and Kociumaka, §4): the
// first row, the first column, and the core, which lists the 2x2 blocks whose
// crossed sum exceeds their diagonal one. Below, N is the sum of the dimensions
// and the core sizes involved. Entries and their sums must fit in 62 bits.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/monge/dominance.h"

namespace stemma {

// M[row][column + 1] + M[row + 1][column] - M[row][column] - M[row + 1][column
// + 1].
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

// Errors: InvalidArgument, naming the first block that is not Monge.
// Cost: O(rows * columns).
absl::StatusOr<CondensedMatrix> Condense(
    size_t rows, size_t columns,
    absl::FunctionRef<int64_t(size_t, size_t)> entry);

// The (min,+) product. Requires: as many columns in `a` as rows in `b`.
// Cost: O(N log N), however large the densities are.
CondensedMatrix MinPlusProduct(const CondensedMatrix& a,
                               const CondensedMatrix& b);

// The same for a row vector, which has an entry for each row of `matrix`.
std::vector<int64_t> MinPlusProduct(absl::Span<const int64_t> vector,
                                    const CondensedMatrix& matrix);

// Random access in O(log N), after O(N log N) to build.
class MatrixOracle {
 public:
  explicit MatrixOracle(CondensedMatrix matrix);

  int64_t At(size_t row, size_t column) const;

 private:
  CondensedMatrix matrix_;
  DominanceSums sums_;
};

}  // namespace stemma
