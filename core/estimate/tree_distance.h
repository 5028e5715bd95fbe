// The tree distance of Kociumaka, Mukherjee and Saha, Definition 4.2. A node
// holds a stretch of the old text, and has a value for each shift into the new:
// the sum over its children of their best value, at 2 for each step of shift
// away. A leaf counts mismatches.
//
// With leaves of 16 letters and a degree of 16, a node has 256 letters, or
// 4,096, and so on. Only the last of each level may have fewer.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/estimate/shift_values.h"
#include "core/model/run_context.h"

namespace stemma {

// The letters of the largest whole node that has fewer than `letters`, or of a
// leaf.
int64_t ChildLetters(int64_t letters, const SamplingTuning& tuning);

// The most that one edit adds to a node's value through the levels above
// `parts` subtrees, and through all the levels of a tree of `letters`. These
// are Lemma 4.3 with its constants worked out.
int64_t StretchAbove(int64_t parts, const SamplingTuning& tuning);
int64_t StretchWithin(int64_t letters, const SamplingTuning& tuning);

// The relaxed values of the node of `from`, which at its k-th shift lies
// against `to` from letter k on. With a precision of 0 they are exact, and
// otherwise they are sampled (Algorithm 1).
//
// Requires: a letter in `from`, and whole blocks of shifts more in `to`.
// Errors: DeadlineExceeded. Cost: O(shifts) time for each node that is kept,
// and space for each level.
absl::StatusOr<ShiftValues> TreeValues(absl::Span<const uint8_t> from,
                                       absl::Span<const uint8_t> to,
                                       int64_t precision, uint64_t seed,
                                       RunContext& ctx);

}  // namespace stemma
