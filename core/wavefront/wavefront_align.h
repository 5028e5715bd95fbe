// Optimal alignments by wavefronts. Under weights they are lists of steps; see
// AddStep.
#pragma once

#include <cstdint>
#include <optional>

#include "core/model/run_context.h"
#include "core/wavefront/edit_costs.h"
#include "core/wavefront/pair_text.h"

namespace stemma {

// Appends an optimal alignment of `segment`. `middle`, if known, saves finding
// one. Cost: twice that of the distance, or as much again with `middle`.
absl::Status WavefrontAlign(PairText& text, const Segment& segment,
                            const EditCosts& costs,
                            const std::optional<Split>& middle, RunContext& ctx,
                            Changes& changes);

// Whether the shorter side is a subsequence of the longer, so that the distance
// is the least that the lengths allow. Gives up, with false, after skipping
// `max_skips` letters. If `changes` is set and the answer is true, appends the
// alignment.
absl::StatusOr<bool> Embed(PairText& text, const Box& box, int64_t max_skips,
                           RunContext& ctx, Changes* changes);

}  // namespace stemma
