// Edit distance by a banded bit-parallel sweep (Myers), from both ends of the
// table at once. For "kitten" against "sitting" with bound 3, only diagonals -1
// to 2 are needed.
//
// Cost: O(length * bound / 64) time at worst, and O(bound / 64) memory.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/model/box.h"
#include "core/model/letters.h"
#include "core/model/run_context.h"

namespace stemma {

struct Solution {
  int64_t distance = 0;
  std::optional<Split> split;
};

// The expected time of a sweep.
double SweepNanoseconds(const Box& box, int64_t bound, const RunContext& ctx);

// The distance across `box`, or nothing if it exceeds `bound`. `want_split`
// asks for a split inside the longer text, if that has two letters.
absl::StatusOr<std::optional<Solution>> Sweep(const Letters& letters,
                                              const Box& box, int64_t bound,
                                              bool want_split, RunContext& ctx);

// An upper bound on the distance, from a narrow corridor along the straight
// line between the corners. Cost: linear.
absl::StatusOr<int64_t> CorridorCost(const Letters& letters, const Box& whole,
                                     RunContext& ctx);

}  // namespace stemma
