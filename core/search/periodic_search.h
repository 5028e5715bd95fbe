#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/model/run_context.h"
#include "core/search/starts.h"

namespace stemma {

// The `ends` of the occurrences within `limit` edits, for a pattern that has
// few defects under `period` (Charalampopoulos, Kociumaka and Wellnitz, §4).
//
// Ends are taken in blocks of whole periods. Between defects, a run of more
// than `limit` periods can be trimmed or stretched by whole periods without
// changing a cost. So a block needs work only where a defect of the text is
// passing one of the pattern, and the others repeat it.
//
// Cost: linear, and O(min(limit, period) * d^2) blocks for d defects in the
// pattern and in any stretch of the text as long; each by wavefronts, or by a
// Puzzle under Engine::kHierarchy.
absl::StatusOr<Progressions> FindPeriodicEnds(
    absl::Span<const uint32_t> pattern, int64_t period,
    absl::Span<const uint32_t> text, const Interval& ends, int64_t limit,
    RunContext& ctx);

}  // namespace stemma
