// A word diff as a Word file with tracked changes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/changes/word_diff.h"

namespace stemma {

struct RedlineSide {
  std::string name;
  std::string_view text;  // UTF-8.
  // It is a document's text, laid out by ProseBuilder. In any other, lines that
  // look wrapped are joined.
  bool extracted = false;
};

struct Redline {
  RedlineSide from;
  RedlineSide to;
  std::string author;
  int64_t unix_millis = 0;
};

// The bytes of the file. Accepting all its changes gives the words and
// paragraphs of `to`, and rejecting them gives those of `from`. Its page header
// says that it carries no formatting. A control character, which XML cannot
// hold, is written as its picture, such as U+241B.
// Errors: those of WriteZip. Cost: linear.
absl::StatusOr<std::string> WriteRedline(const Redline& redline,
                                         const WordDiff& diff);

}  // namespace stemma
