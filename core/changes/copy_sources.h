#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/word_list.h"
#include "core/grammar/grammar.h"

namespace stemma {

// Looks in the whole of `old_text` for the bytes of the new text's `added`
// words. Adds the lines around each find to the old side of `words`, and gives
// their spans. Cost: linear in the old text, if anything long was added.
absl::StatusOr<std::vector<WordSpan>> AddCopySources(
    Grammar& grammar, const Symbol& old_text,
    const std::vector<WordSpan>& added, WordPair& words);

}  // namespace stemma
