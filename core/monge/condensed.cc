#include "core/monge/condensed.h"

#include <algorithm>

#include "core/base/status.h"

namespace stemma {

absl::StatusOr<CondensedMatrix> Condense(
    size_t rows, size_t columns,
    absl::FunctionRef<int64_t(size_t, size_t)> entry) {
  CondensedMatrix matrix;
  for (size_t j = 0; j < columns; ++j) matrix.top.push_back(entry(0, j));
  for (size_t i = 0; i < rows; ++i) matrix.left.push_back(entry(i, 0));
  for (uint32_t i = 0; i + 1 < rows; ++i) {
    for (uint32_t j = 0; j + 1 < columns; ++j) {
      const int64_t density =
          entry(i, j + 1) + entry(i + 1, j) - entry(i, j) - entry(i + 1, j + 1);
      if (density < 0) return kInvalid("not Monge at (%d, %d)", i, j);
      if (density > 0) matrix.core.push_back({i, j, density});
    }
  }
  return matrix;
}

std::vector<int64_t> MinPlusProduct(absl::Span<const int64_t> vector,
                                    const CondensedMatrix& matrix) {
  return MinPlusProduct(
             CondensedMatrix{{vector.begin(), vector.end()}, {vector[0]}, {}},
             matrix)
      .top;
}

MatrixOracle::MatrixOracle(CondensedMatrix matrix)
    : matrix_(std::move(matrix)) {
  std::vector<uint32_t> columns;
  std::vector<int64_t> densities;
  for (const CoreEntry& entry : matrix_.core) {
    columns.push_back(entry.column);
    densities.push_back(entry.density);
  }
  sums_ = DominanceSums(std::move(columns), std::move(densities));
}

int64_t MatrixOracle::At(size_t row, size_t column) const {
  const auto above = std::partition_point(
      matrix_.core.begin(), matrix_.core.end(),
      [&](const CoreEntry& entry) { return entry.row < row; });
  return matrix_.left[row] + matrix_.top[column] - matrix_.top[0] -
         sums_.Sum(above - matrix_.core.begin(), static_cast<int64_t>(column));
}

}  // namespace stemma
