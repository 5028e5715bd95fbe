// Locked fragments (Charalampopoulos, Kociumaka and Wellnitz, §5.1).
#pragma once

#include <cstdint>
#include <vector>

#include "core/search/period_word.h"
#include "core/search/periodic_letters.h"

namespace stemma {

// Ranges that hold all that keeps a text from repeating a word. The *weight* of
// one is its distance to the nearest stretch of the repetition. It is *locked*
// because that stretch continues the runs on both sides, so the weights add up:
// "bcaxcabc" in "abcabcaxcabcabc" weighs 1, alone or in its place.
struct LockedFragments {
  std::vector<LetterStretch> ranges;  // Disjoint, and in order.
  std::vector<int64_t> before = {0};  // For each, the weight of those before.

  int64_t WeightOf(int64_t first, int64_t end) const {
    return before[end] - before[first];
  }
  int64_t total() const { return before.back(); }

  // The most weight that any `letters` letters touch.
  int64_t HeaviestWindow(int64_t letters) const;
};

// A fragment that weighs over `cap` is given that weight, and may not be
// locked. Requires: `text` has found its phases in `word`.
// Cost: O(period * w) extensions each time a fragment of weight w grows.
LockedFragments LockFragments(const PeriodicLetters& text,
                              const PeriodWord& word, int64_t cap);

}  // namespace stemma
