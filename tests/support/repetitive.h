// Texts that repeat, of any length, with edits in both, for band matrices.
#pragma once

#include <cstdint>
#include <optional>

#include "core/grammar/grammar.h"
#include "core/model/options.h"
#include "core/model/weights.h"
#include "tests/support/texts.h"

namespace stemma {

enum class Repetition {
  kPeriodic,   // "abcab", pasted.
  kTyped,      // The same, sharing no symbols. It must fit in memory.
  kPasted,     // A random block of 5,000 letters.
  kFibonacci,  // "abaababaabaab..."
};

Symbol RepetitiveText(Grammar& grammar, Repetition repetition, int64_t length);

// Costs from `least` to twice as much, which differ by letter, for "abcx".
WeightTable CostsByLetter(int64_t least);

struct EditedTexts {
  Symbol from;
  Symbol to;
  Changes changes;  // An alignment, though seldom the best.
};

// Each edit replaces up to 2 letters by up to `most_letters` of "x", at a
// random place in one text or the other. Requires: ASCII, and 8 letters for
// each edit.
EditedTexts EditBoth(Grammar& grammar, const Symbol& text, int64_t edits,
                     Random& random, int64_t most_letters = 1);

struct BandResult {
  std::optional<int64_t> distance;
  Work work;
};

// BandMatrixDistance alone, with the edits as its guide. Throws on an error.
BandResult SolveByBands(Grammar& grammar, const EditedTexts& texts,
                        const DistanceOptions& options,
                        std::vector<Segment>* segments = nullptr);

}  // namespace stemma
