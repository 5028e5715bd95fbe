// Measures the floors of one block: the fewest edits with which any path can
// cross its rows, if it may start and end in any column but may use none of the
// block's own matches.
//
// With rows "abc" matched to columns 1 to 3 of "xabcxaxcx", the cheapest other
// way is across "axc", and the floor is 1.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/model/run_context.h"

namespace stemma {

// A slope is a rebate on each diagonal that a path gains, and a surcharge on
// each that it loses, in this many parts of an edit.
inline constexpr int64_t kSlopeParts = 16;

struct FloorQuery {
  absl::Span<const uint32_t> rows;
  absl::Span<const uint32_t> columns;
  uint32_t alphabet = 0;
  // For each row, the column that it may not match, or -1.
  std::vector<int64_t> forbidden;
  int64_t slope = 0;  // Above -kSlopeParts and below kSlopeParts.
  // The columns in which a path may end, as ranges that each hold the one
  // before. They are cut off at the table's sides.
  std::vector<Band> ends;
};

// For each range of ends, a lower bound on the least of
//
//   edits - (columns crossed - rows) * slope / kSlopeParts.
//
// It is that least itself, rounded down, or 1 less. A last few rows that would
// take a stripe of their own are left out, which only lowers it.
// Cost: rows * columns / 64, in vector lanes.
std::vector<int64_t> SweepFloors(const FloorQuery& query, RunContext& ctx);

}  // namespace stemma
