#pragma once

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/kernel/kernel.h"
#include "core/model/box.h"

namespace stemma {

inline constexpr Deltas kRising{~uint64_t{0}, 0};
inline constexpr Deltas kFalling{0, ~uint64_t{0}};

inline bool IsRising(const Deltas& word) { return word.plus == kRising.plus; }
inline bool IsFalling(const Deltas& word) {
  return word.minus == kFalling.minus;
}

// One row of the table, as the differences between neighbouring cells. The
// default is the table's first row: 0, 1, 2 and so on.
//
// Outside the stored columns, values are taken to grow by 1 a column, away from
// them. True neighbours differ by at most 1, so these are upper bounds.
struct Row {
  int64_t first_column = 0;
  int64_t first_value = 0;
  int64_t last_value = 0;
  std::vector<Deltas> words;

  int64_t last_column() const { return first_column + 64 * std::ssize(words); }

  // Cost: the words between `column` and the nearer end.
  int64_t ValueAt(int64_t column) const;

  // The 64 differences from `column` on. Cost: O(1).
  Deltas DeltasAt(int64_t column) const;

  // Drops words, keeping the values of columns `first` to `last`.
  void Keep(int64_t first, int64_t last);
};

// The row that a sweep has reached, from the table's beginning or, with both
// texts reversed, from its end.
struct Front {
  Row row;
  int64_t rows_done = 0;
};

// Drops diagonals of `band` that no path of cost at most `bound` is on anywhere
// between the two fronts.
//
// A path on diagonal d there costs at least the sum of the fronts' values on d,
// because each step off a diagonal costs 1 and neighbours differ by at most 1.
void NarrowBand(const Front& forward, const Front& backward, int64_t shift,
                int64_t bound, Band& band);

// Where the fronts have met on one row of `table`: visits, from left to right,
// the columns in `band` whose two values add up to at most `bound`, which the
// visitor may lower. Cost: a step for each word, and for each column near one
// that is visited.
void VisitLowSums(
    const Front& forward, const Row& backward, const Box& table,
    const Band& band, const int64_t& bound,
    absl::FunctionRef<void(int64_t column, int64_t before, int64_t sum)> visit);

}  // namespace stemma
