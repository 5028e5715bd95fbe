#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/model/options.h"

namespace stemma {

// Letters [begin, end) of a pattern, which nearly have `period` unless it is 0.
struct PatternPart {
  int64_t begin = 0;
  int64_t end = 0;
  int64_t period = 0;
};

// The structure of a pattern that is long for its number of edits k
// (Charalampopoulos, Kociumaka and Wellnitz, Lemma 2.11), with the witnesses of
// PeriodicLetters for the distance from a period.
struct PatternShape {
  enum class Kind {
    kShort,     // It is not long enough to have one.
    kBreaks,    // 2k parts with no short period, so that each is rare.
    kRegions,   // Parts that stray from their periods too often to recur.
    kPeriodic,  // The one part is the whole.
  };

  Kind kind = Kind::kShort;
  std::vector<PatternPart> parts;  // Disjoint.
};

// Cost: linear.
PatternShape Analyze(absl::Span<const uint32_t> pattern, int64_t edits,
                     const SearchTuning& tuning);

// A period that the pattern has at least four times, with O(edits) witnesses;
// or 0 if samples of it show none. It may be far too long for Analyze, which
// then finds breaks that recur in every period. Cost: O(m log m) at worst.
int64_t FindLoosePeriod(absl::Span<const uint32_t> pattern, int64_t edits,
                        const SearchTuning& tuning);

}  // namespace stemma
