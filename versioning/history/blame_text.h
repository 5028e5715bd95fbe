// Blame as users ask for it: of some lines of a version, by line or by word.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/blame.h"
#include "versioning/history/revision.h"

namespace stemma {

// Lines counted from 1, with both ends included.
struct LineRange {
  int64_t first = 1;
  int64_t last = INT64_MAX;
};

// Reads git's forms: "10,20", "10,+5", "10,-5", "10,", "10" and ",20".
// Errors: InvalidArgument.
absl::StatusOr<LineRange> ParseLineRange(std::string_view text);

struct BlameOptions {
  enum class By {
    // The exact spans, in the positions that users give, and without the text,
    // which may be of any length.
    kPosition,
    // The others count bytes of the text. A part is an exact span, a word or a
    // line with its end.
    kCharacter,
    kWord,
    kLine,
  };

  By by = By::kPosition;
  std::optional<LineRange> lines;
};

// A text, and which version wrote each part of it.
struct BlamedText {
  Revision revision;
  std::unique_ptr<Blamer> blamer;  // Owns the origins.
  std::vector<BlameSpan> parts;
  std::string text;
  int64_t first_line = 0;  // Counted from 0, in the whole version.
};

// A word or a line belongs to the latest version that wrote any of it. White
// space counts only where there is nothing else, so rewrapping claims nothing.
// The result reads `store`.
// Errors: OutOfRange for a fragment or lines past the end; InvalidArgument for
// both at once, or for words of a binary text; ResourceExhausted.
absl::StatusOr<BlamedText> BlameText(Store& store, const Revision& revision,
                                     const BlameOptions& options);

}  // namespace stemma
