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
    kRemoved,
    kAdded,
    kMovedAway,
    // Between these, the parts are the edits inside a moved or copied block.
    kBeginBlock,
    kEndBlock,
    kEndHunk,
  };

  Kind kind = Kind::kKept;
  // For a block, what it is: "moved from line 7". Text of over a megabyte is
  // cut short, and says so.
  std::string text;
  // Where a hunk begins, and where moved text has gone. They count from 1.
  Cell lines;
};

// Visits each hunk, with `context` unchanged lines around its changes.
absl::Status WalkHunks(Grammar& grammar, const Sides& sides,
                       const WordDiff& diff, int64_t context,
                       absl::FunctionRef<absl::Status(const HunkPart&)> visit);

}  // namespace stemma
