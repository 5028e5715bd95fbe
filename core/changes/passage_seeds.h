#pragma once

#include <cstdint>
#include <vector>

#include "core/changes/word_list.h"

namespace stemma {

// Equal phrases that follow each other closely in both texts.
struct PassageSeed {
  Box box;
  Cell core;            // A word in the middle of its longest phrase.
  int64_t longest = 0;  // That phrase's words.
  int64_t weight = 0;   // Of all its phrases.
  bool rare = false;    // The sources have three of its words only a few times.
};

// The seeds between the old text's `sources` and the new text's `targets`,
// which are as for FindPassages. They are disjoint in the new text, and the
// heaviest comes first. Cost: O(n log n).
std::vector<PassageSeed> FindPassageSeeds(const WordPair& words,
                                          const std::vector<WordSpan>& sources,
                                          const std::vector<WordSpan>& targets);

}  // namespace stemma
