// Rows of the table under any weights, by a banded sweep in square tiles. It
// drops tiles that no path within the bound reaches, and skips those whose
// result does not depend on their text, such as most beside a long insertion.
// Cost: O(rows * band width), in vector lanes.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/model/run_context.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {

// The costs of consecutive cells of one row. All are upper bounds. Each cell on
// a path within the bound is included, and is exact.
struct CostRow {
  int64_t first = 0;  // A column.
  std::vector<int64_t> costs;

  int64_t end() const { return first + std::ssize(costs); }
  int64_t At(int64_t column) const { return costs[column - first]; }
};

struct WeightedSweep {
  Box box;
  // From the end of the box toward its beginning. Diagonals are then counted
  // from the end too, and mirrored.
  bool backward = false;
  // The first costs along the first row. Later cells are reached by insertions.
  std::vector<int64_t> start = {0};

  // The paths of interest keep within `band`, end on diagonal `shift`, and cost
  // at most `bound`.
  Band band;
  int64_t shift = 0;
  int64_t bound = 0;

  // The paths from one corner of `box` to the other.
  // Requires: bound >= the cost of the box's shift.
  static WeightedSweep Across(const Box& box, bool backward, int64_t bound,
                              const Weights& weights) {
    return {box, backward, {0}, weights.BandOf(box, bound), box.shift(), bound};
  }
  // All paths, wherever they end.
  static WeightedSweep Everywhere(const Box& box, bool backward) {
    return {box, backward, {0}, {-box.rows(), box.columns()}, 0, 2 * kNoLimit};
  }
};

// Turns the first costs of a row into the differences of gain along all its
// `columns`, each from 0 to Weights::steepest. Returns the first cell's gain.
int64_t FirstSteps(const WeightedLetters& letters,
                   absl::Span<const uint32_t> columns,
                   std::vector<int64_t> start, std::vector<int64_t>& steps);

// The rows reached after each of `stops` rows, which must not fall. Their
// columns are those of `letters`. Errors: DeadlineExceeded.
absl::StatusOr<std::vector<CostRow>> SweepRows(const WeightedLetters& letters,
                                               const WeightedSweep& sweep,
                                               absl::Span<const int64_t> stops,
                                               RunContext& ctx);
// The same for the last row alone.
absl::StatusOr<CostRow> SweepToEnd(const WeightedLetters& letters,
                                   const WeightedSweep& sweep, RunContext& ctx);

struct Meeting {
  int64_t column = 0;
  int64_t cost = 0;
};

// The first column where two rows have their least sum, up to `bound`.
std::optional<Meeting> Meet(const CostRow& a, const CostRow& b, int64_t bound);

// The time for `rows` of a band, if no tile is passed over.
double WeightedSweepNanoseconds(int64_t rows, int64_t width,
                                const RunContext& ctx);

}  // namespace stemma
