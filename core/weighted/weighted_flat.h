// Weighted distances and alignments of texts in memory, by sweeping.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {

// The distance across `box`, or nothing if it exceeds `bound`. Unless the bound
// is `close` to the distance, a narrow band is tried first. With `steps`, and a
// distance, appends an optimal alignment (Hirschberg). Memory is linear.
// Errors: DeadlineExceeded.
absl::StatusOr<std::optional<int64_t>> WeightedFlatDistance(
    const WeightedLetters& letters, const Box& box, int64_t bound, bool close,
    RunContext& ctx, Changes* steps);

}  // namespace stemma
