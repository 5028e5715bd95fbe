#pragma once

#include "absl/status/statusor.h"
#include "core/changes/word_list.h"

namespace stemma {

// Makes the changes of words within `box` easy to read. What two texts share by
// chance, as the "the" and the "of" of a rewritten sentence, becomes part of
// one change. Changes begin and end with a paragraph or a sentence where they
// can, and never inside a word. The words between them are still equal. Errors:
// those of WordPair::SplitsWord. Cost: about linear in the box.
absl::StatusOr<Changes> CalmChanges(WordPair& words, const Box& box,
                                    Changes changes);

}  // namespace stemma
