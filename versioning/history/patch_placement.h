// Deciding where in a text the hunks of one diff belong.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/grammar/grammar.h"
#include "versioning/history/patch.h"

namespace stemma {

// Under every rule a hunk's old lines must all match, and of several matches
// the nearest wins, or the later of two as near. The rules differ in where they
// measure from, and in which hunks they tie to an end of the text.
enum class PlacementRule {
  // As `git apply`. A hunk at line 1 is tied to the start, and one with no
  // context after its change to the end. Hunks may come in any order.
  kGit,
  // As `patch --fuzz=0`. A hunk with less context on one side is tied to that
  // end. Hunks come in order, and each inherits the offset of the one before.
  kGnu,
  // As kGnu, but a last line of context with no newline may match a line that
  // has one, where `patch --fuzz=1` puts the hunk. Git joins two lines there.
  kGnuPastEnd,
};

struct PlacementOptions {
  PlacementRule rule = PlacementRule::kGit;
  // A hunk with LF also matches lines with CRLF, and then adds such lines.
  bool crlf = false;
};

// Bytes [begin, end) give way to `text`.
struct PatchedStretch {
  int64_t begin = 0;
  int64_t end = 0;
  std::string text;
  int64_t line = 0;    // Of its hunk, in the patch.
  int64_t offset = 0;  // Lines from where the hunk says that it is.
};

// The changed stretches of `root`, in order. No two lines are ever joined.
// Errors: InvalidArgument, with the line of the first hunk that has no place
// within 5 million lines, and the reason.
// Cost: O(log n) for a hunk that is where it says, plus the lines searched for
// one that is not.
absl::StatusOr<std::vector<PatchedStretch>> PlaceHunks(
    Grammar& grammar, const Symbol& root, absl::Span<const Hunk> hunks,
    const PlacementOptions& options);

}  // namespace stemma
