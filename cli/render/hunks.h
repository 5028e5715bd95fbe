// A word diff as a sequence of parts to print.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "core/changes/word_diff.h"
#include "versioning/compare/comparator.h"

namespace stemma {

struct HunkPart {
  enum class Kind {
    kBeginHunk,
    kKept,
    kRespaced,  // Kept, but for white space or what is ignored.
    kRemoved,
    kAdded,
    kMovedAway,
    // Between these, the parts are the edits inside a moved or copied block.
    kBeginBlock,
    kEndBlock,
    kEndHunk,
  };

  Kind kind = Kind::kKept;
  // What is kept is as the new text has it. Text of over a megabyte is cut
  // short, and says so.
  std::string text;
  // Where a hunk begins, or the two ends of a move or a copy. They count
  // from 1.
  Cell lines;
  std::string old_text;  // Of what is respaced.
  // Both ends of a move have the same number, from 1. A copy has 0.
  int64_t move = 0;
};

// Visits each hunk, with `context` lines of the new text around its changes.
absl::Status WalkHunks(Grammar& grammar, const Sides& sides,
                       const WordDiff& diff, int64_t context,
                       absl::FunctionRef<absl::Status(const HunkPart&)> visit);

}  // namespace stemma
