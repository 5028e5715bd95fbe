#include "core/distance/byte_wavefront.h"

#include <cmath>
#include <limits>

#include "absl/container/fixed_array.h"
#include "core/base/bytes.h"

namespace stemma {

ByteWavefront TryByteWavefront(std::string_view from, std::string_view to,
                               Costs costs, int64_t bound, int64_t max_cells) {
  constexpr int32_t kUnreached = std::numeric_limits<int32_t>::min() / 2;
  // Edits bunch up, so early progress says little.
  constexpr int64_t kTrustedCost = 16;
  const int64_t rows = std::ssize(from);
  const int64_t columns = std::ssize(to);
  const int64_t shift = columns - rows;
  const auto affordable =
      static_cast<int64_t>(std::sqrt(static_cast<double>(max_cells)));
  bound = std::min(bound, affordable);
  ByteWavefront result{.lower = std::abs(shift)};
  if (result.lower > bound) return result;

  // The furthest row of each diagonal, updated in place.
  absl::FixedArray<int32_t, 256> storage(2 * bound + 3);
  int32_t* front = storage.data() + bound + 1;
  const int32_t substitute = costs == Costs::kIndel ? 0 : 1;
  front[0] = static_cast<int32_t>(
      EqualBytesAfter(from.data(), to.data(), std::min(rows, columns)));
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

    front[-cost - 1] = front[cost + 1] = kUnreached;
    const int64_t left = bound - cost - 1;
    const int64_t low = std::max(-cost - 1, shift - left);
    const int64_t high = std::min(cost + 1, shift + left);
    int32_t before = low > -cost - 1 ? front[low - 1] : kUnreached;
    for (int64_t diagonal = low; diagonal <= high; ++diagonal) {
      const int32_t here = front[diagonal];
      const int32_t after = diagonal <= cost ? front[diagonal + 1] : kUnreached;
      int64_t row = std::max(std::max(before, here + substitute), after + 1);
      before = here;
      const int64_t limit = std::min(rows, columns - diagonal) - row;
      const char* a = from.data() + row;
      const char* b = to.data() + row + diagonal;
      // One word settles nearly every cell, without a branch to mispredict.
      if (const uint64_t difference =
              limit >= 8 ? LoadWord(a) ^ LoadWord(b) : 0;
          difference != 0) {
        row += std::countr_zero(difference) / 8;
      } else if (limit > 0) {
        row += EqualBytesAfter(a, b, limit);
        furthest = std::max(furthest, row);
      }
      front[diagonal] = static_cast<int32_t>(row);
    }
    furthest = std::max<int64_t>(furthest, cost);
    result.cells += high - low + 1;
  }
}

}  // namespace stemma
