#pragma once

#include <array>

#include "core/changes/merge_alignment.h"

namespace stemma {

// All that is known of the words of a merge.
struct WordMerge {
  const ThreeOf<Patchwork>& texts;
  MergeWords words;
  std::array<SideEdits, 2> edits;
  // In order, the first word of each block that a side has moved though the
  // other has removed it. To add it is a conflict, unless both sides do.
  std::array<std::vector<int64_t>, 2> contested;
};

// Appends one zone with the changes of both sides. Cost: linear in the zone.
void MergeByWords(const WordMerge& merge, size_t zone, MergeDraft& draft);

}  // namespace stemma
