#pragma once

#include "absl/functional/function_ref.h"
#include "core/base/status.h"
#include "core/monge/condensed.h"

namespace stemma {

// The condensed form by its definition.
// Errors: InvalidArgument, naming the first block that is not Monge.
inline absl::StatusOr<CondensedMatrix> Condense(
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

}  // namespace stemma
