#pragma once

#include <vector>

#include "core/changes/merge_weave.h"

namespace stemma {

// Fills in `merge.contested` with changes that conflict though they lie apart:
//  - a block that one side moved, and the other removed or moved elsewhere,
//    whose zone then counts as disputed;
//  - much the same words, which both sides add in nearly the same place, and
//    which would otherwise stand there twice;
//  - words that could as well have been added next to the other side's change.
void FindContests(WordMerge& merge, std::vector<MergeZone>& zones);

}  // namespace stemma
