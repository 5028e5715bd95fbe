#include "core/wavefront/byte_wavefront.h"

#include <cmath>
#include <limits>

#include "absl/container/fixed_array.h"
#include "core/base/bytes.h"

namespace stemma {
namespace {

constexpr int32_t kNoRow = std::numeric_limits<int32_t>::min() / 2;

// Edits come in clusters, so the progress before this cost predicts little.
constexpr int64_t kTrustedCost = 16;

// Moves `front`, the furthest row of each diagonal, from `cost` to the next
// within `band`. Returns the furthest row that a long match reached.
[[gnu::always_inline]] inline int64_t Step(std::string_view from,
                                           std::string_view to, Costs costs,
                                           int64_t cost, const Band& band,
                                           int32_t* front) {
  const int32_t substitute = costs == Costs::kIndel ? 0 : 1;
  front[-cost - 1] = front[cost + 1] = kNoRow;
  int32_t before = band.low > -cost - 1 ? front[band.low - 1] : kNoRow;
  int64_t furthest = cost;
  for (int64_t diagonal = band.low; diagonal <= band.high; ++diagonal) {
    const int32_t here = front[diagonal];
    const int32_t after = diagonal <= cost ? front[diagonal + 1] : kNoRow;
    int64_t row = std::max(std::max(before, here + substitute), after + 1);
    before = here;
    const int64_t limit =
        std::min(std::ssize(from), std::ssize(to) - diagonal) - row;
    // One word settles nearly every cell, without a branch to mispredict.
    const uint64_t difference =
        limit >= 8
            ? LoadWord(from.data() + row) ^ LoadWord(to.data() + row + diagonal)
            : 0;
    if (difference != 0) {
      row += std::countr_zero(difference) / 8;
    } else if (limit > 0) {
      row +=
          EqualBytesAfter(from.data() + row, to.data() + row + diagonal, limit);
      furthest = std::max(furthest, row);
    }
    front[diagonal] = static_cast<int32_t>(row);
  }
  return furthest;
}

}  // namespace

ByteWavefront TryByteWavefront(std::string_view from, std::string_view to,
                               Costs costs, int64_t bound, int64_t max_cells) {
  const int64_t rows = std::ssize(from);
  const int64_t shift = std::ssize(to) - rows;
  bound = std::min(
      bound, static_cast<int64_t>(std::sqrt(static_cast<double>(max_cells))));
  ByteWavefront result{.lower = std::abs(shift)};
  if (result.lower > bound) return result;

  absl::FixedArray<int32_t, 256> storage(2 * bound + 3);
  int32_t* front = storage.data() + bound + 1;
  front[0] = static_cast<int32_t>(
      EqualBytesAfter(from.data(), to.data(), std::min(rows, std::ssize(to))));
  int64_t furthest = 0;
  for (int64_t cost = 0;; ++cost) {
    if (cost >= std::abs(shift) && front[shift] >= rows) {
      result.distance = result.lower = cost;
      return result;
    }
    result.lower = std::max(result.lower, cost + 1);
    if (cost >= kTrustedCost && cost % 8 == 0) {
      // The distance if edits go on at this rate, give or take their noise. A
      // bound just above it saves a third of the cells.
      const double likely =
          static_cast<double>(cost * rows) / static_cast<double>(furthest + 1);
      const double noise = likely * 2 / std::sqrt(static_cast<double>(cost));
      if (likely - noise > static_cast<double>(bound)) return result;
      bound = std::min(
          bound, std::max(result.lower, static_cast<int64_t>(likely + noise)) +
                     kTrustedCost);
    }
    if (cost == bound) return result;
    const int64_t left = bound - cost - 1;
    const Band band{std::max(-cost - 1, shift - left),
                    std::min(cost + 1, shift + left)};
    furthest = std::max(furthest, Step(from, to, costs, cost, band, front));
    result.cells += band.width();
  }
}

}  // namespace stemma
