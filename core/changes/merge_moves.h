#pragma once

#include <cstdint>
#include <vector>

#include "core/changes/merge_words.h"
#include "core/model/box.h"

namespace stemma {

// The blocks of `base` that `side` has in another place, perhaps with edits or
// wrapped anew, in the order of `side`. `changes` is an optimal alignment of
// their words. Words that it explains as edits in place have not moved: of two
// similar lines, one may well be edited into what the other was.
// This is a heuristic: some may be missed. Cost: O(n log n) in practice.
std::vector<Box> FindMovedBlocks(const ZoneWords& base, const ZoneWords& side,
                                 const Changes& changes, int64_t least_bytes);

}  // namespace stemma
