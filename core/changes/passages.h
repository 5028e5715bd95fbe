#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/word_aligner.h"
#include "core/changes/word_list.h"

namespace stemma {

// Words that both texts have, give or take some edits.
struct SharedPassage {
  Box box;
  Changes edits;  // As CalmChanges gives them.
};

enum class PassageKind {
  kMoved,   // Its source serves no other passage.
  kCopied,  // It must be longer and more alike, since its source stays.
};

// Finds passages of the new text's `targets` in the old text's `sources`. Both
// are in order, disjoint and without walls. The result is in the new text's
// order, and each passage lies within one source and one target.
//
// A passage is whole sentences or lines with 5 words in common, or else has 12;
// most of its words are kept, and some phrase of it is rare. So "the General
// Public License" is none. This is a heuristic: some may be missed.
// Errors: those of WordAligner and CalmChanges. Cost: about linear.
absl::StatusOr<std::vector<SharedPassage>> FindPassages(
    WordPair& words, WordAligner& aligner, const std::vector<WordSpan>& sources,
    const std::vector<WordSpan>& targets, PassageKind kind);

}  // namespace stemma
