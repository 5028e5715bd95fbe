#pragma once

#include <cstdint>
#include <vector>

#include "core/kernel/kernel.h"

namespace stemma {

inline constexpr Deltas kRising{~uint64_t{0}, 0};
inline constexpr Deltas kFalling{0, ~uint64_t{0}};

inline bool IsRising(const Deltas& word) { return word.plus == kRising.plus; }
inline bool IsFalling(const Deltas& word) {
  return word.minus == kFalling.minus;
}

// One row of the table, as the differences between neighbouring cells.
//
// Outside the stored columns the values climb by one a column, as in a V. True
// neighbours differ by at most one, so dropping columns can only raise values:
// each stays an upper bound on its cell. The default is the table's first row.
struct Row {
  int64_t first_column = 0;
  int64_t first_value = 0;
  int64_t last_value = 0;
  std::vector<Deltas> words;

  int64_t last_column() const { return first_column + 64 * std::ssize(words); }

  // Cost: the words between `column` and the nearer end.
  int64_t ValueAt(int64_t column) const;

  // The value after `column` less the value at it. Cost: O(1).
  int64_t DeltaAt(int64_t column) const {
    if (column < first_column) return -1;
    if (column >= last_column()) return 1;
    const uint64_t offset = column - first_column;
    const Deltas& word = words[offset / 64];
    return static_cast<int64_t>(word.plus >> offset % 64 & 1) -
           static_cast<int64_t>(word.minus >> offset % 64 & 1);
  }

  // Drops words, keeping the values of columns `first` to `last`.
  void Keep(int64_t first, int64_t last);
};

}  // namespace stemma
