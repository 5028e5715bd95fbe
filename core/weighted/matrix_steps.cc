#include "core/weighted/matrix_steps.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/model/weights.h"

namespace stemma {
namespace {

// The numbers in a condensed matrix. Its core has at most an entry for each row
// and each unit of gain, and seldom more than a few.
double ExpectedSize(int64_t side, const RunContext& ctx) {
  constexpr int64_t kMostEntries = 4;
  return static_cast<double>(side) *
         static_cast<double>(
             2 + std::min(kMostEntries, WeightsOf(ctx.options()).steepest()));
}

// Only the paths that cross the shared border, of `rows` letters, need a
// product. The others keep their part of the core.
CondensedMatrix JoinedInRow(const CondensedMatrix& left,
                            const CondensedMatrix& right, int64_t rows,
                            RunContext& ctx) {
  const int64_t left_end = std::ssize(left.top) - 1;
  const int64_t right_end = std::ssize(right.top) - 1;
  const auto columns = static_cast<uint32_t>(left_end - rows);
  const CondensedMatrix crossing =
      Multiply(*Share(Submatrix(left, {0, left_end}, {columns, left_end}), ctx),
               *Share(Submatrix(right, {0, rows}, {0, right_end}), ctx), ctx);

  CondensedMatrix joined{{left.top.begin(), left.top.begin() + columns},
                         left.left};
  joined.top.insert(joined.top.end(), crossing.top.begin(), crossing.top.end());
  for (int64_t i = rows + 1; i <= right_end; ++i) {
    joined.left.push_back(left.left.back() + right.left[i] - right.left[rows]);
  }
  auto own = left.core.begin();
  const auto add_own_through = [&](int64_t row) {
    for (; own != left.core.end() && own->row <= row; ++own) {
      if (own->column < columns) joined.core.push_back(*own);
    }
  };
  for (const auto& [row, column, density] : crossing.core) {
    add_own_through(row);
    joined.core.push_back({row, column + columns, density});
  }
  add_own_through(left_end);
  for (const auto& [row, column, density] : right.core) {
    if (row < rows) continue;
    joined.core.push_back({row + columns, column + columns, density});
  }
  return joined;
}

}  // namespace

SharedMatrix Share(CondensedMatrix matrix, const RunContext& ctx) {
  return std::make_shared<const MongeMatrix>(
      std::move(matrix), ctx.tuning().weighted.dense_matrix_ratio);
}

CondensedMatrix Multiply(const MongeMatrix& first, const MongeMatrix& second,
                         RunContext& ctx) {
  int64_t steps = 0;
  CondensedMatrix product = first.Times(second, &steps);
  ctx.Count(&MatrixWork::core_entries, steps);
  return product;
}

std::vector<int64_t> Push(absl::Span<const int64_t> vector,
                          const MongeMatrix& matrix, RunContext& ctx) {
  // SMAWK reads a few entries for each row and column.
  const auto sides = static_cast<int64_t>(matrix.rows() + matrix.columns());
  ctx.Count(&MatrixWork::pushed_entries,
            matrix.dense() ? 4 * sides : matrix.condensed().size());
  return matrix.Push(vector);
}

CondensedMatrix Joined(const CondensedMatrix& first,
                       const CondensedMatrix& second, const Box& box,
                       bool stacked, RunContext& ctx) {
  if (!stacked) return JoinedInRow(first, second, box.rows(), ctx);
  // Walked backward, the bottom part is to the top one as left is to right.
  return Transposed(
      JoinedInRow(Transposed(second), Transposed(first), box.columns(), ctx));
}

double ProductNanoseconds(int64_t side, const RunContext& ctx) {
  // The lowest levels of halving are replaced by plain products.
  const double levels = std::log2(2 + static_cast<double>(side) / 16);
  return 2 * levels * ExpectedSize(side, ctx) * ctx.tuning().ns.core_entry;
}

double PushNanoseconds(int64_t side, const RunContext& ctx) {
  return ExpectedSize(side, ctx) * ctx.tuning().ns.pushed_entry;
}

}  // namespace stemma
