// Whole passes of the vector kernel over a box.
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

// The distance across `box`, or nothing if it exceeds `bound`. A forward and a
// backward half meet, on two threads if that pays. With `want_split`, the
// solution has a split inside the longer text, if that has two letters.
// Cost: O(length * bound / 64) time at worst, and O(bound / 64) memory.
absl::StatusOr<std::optional<Solution>> Sweep(const Letters& letters,
                                              const Box& box, int64_t bound,
                                              bool want_split, RunContext& ctx);

// An upper bound on the distance, from a narrow corridor along the straight
// line between the corners. Cost: linear.
absl::StatusOr<int64_t> CorridorCost(const Letters& letters, const Box& whole,
                                     RunContext& ctx);

}  // namespace stemma
