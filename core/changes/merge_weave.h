#pragma once

#include <array>

#include "core/changes/merge_alignment.h"

namespace stemma {

// All that is known of the words of a merge.
struct WordMerge {
  const ThreeOf<Patchwork>& texts;
  MergeWords words;
  std::array<SideEdits, 2> edits;
  // Words that a side has added, in order. The changes that add them conflict,
  // unless both sides make them. See merge_contests.h.
  std::array<std::vector<int64_t>, 2> contested;
};

// Appends one zone with the changes of both sides. Cost: linear in the zone.
void MergeByWords(const WordMerge& merge, size_t zone, MergeDraft& draft);

}  // namespace stemma
