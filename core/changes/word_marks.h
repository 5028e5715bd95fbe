// Turns changes of words into changes of bytes. This is where it is decided
// which white space a reader is shown.
#pragma once

#include "core/changes/passages.h"
#include "core/changes/word_diff.h"
#include "core/changes/word_list.h"

namespace stemma {

// Appends to the changes of `diff`, and to what it has as respaced. `changes`
// align all the words so far, wall with wall. Cost: O(n log n).
void MarkWords(const WordPair& words, const Changes& changes,
               const WordDiffOptions& options, WordDiff& diff);

// Appends to the transfers of `diff`. Requires: it has the changes already.
void MarkPassage(const WordPair& words, const SharedPassage& passage,
                 PassageKind kind, const WordDiffOptions& options,
                 WordDiff& diff);

}  // namespace stemma
