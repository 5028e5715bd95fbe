#pragma once

#include <algorithm>
#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/merge_words.h"
#include "core/model/run_context.h"

namespace stemma {

// What one side of a merge did to the words of the base.
struct SideEdits {
  // In order. None holds a wall. Where words are replaced by as many others,
  // each has a change of its own, so that both sides may have some in common.
  Changes changes;
  // `changes` remove each in one place, and add it in another.
  std::vector<Box> moves;
};

// The first change that ends at `gap` or after it.
inline Changes::const_iterator FirstReaching(const Changes& changes,
                                             int64_t gap) {
  return std::partition_point(changes.begin(), changes.end(),
                              [&](const Box& c) { return c.end.from < gap; });
}

// Requires: `ctx` has indel costs. Cost: two alignments of each zone.
absl::StatusOr<SideEdits> AlignSide(const MergeWords& words, int side,
                                    int64_t least_moved_bytes, RunContext& ctx);

}  // namespace stemma
