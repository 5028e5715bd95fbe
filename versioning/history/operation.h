#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "versioning/text/text.h"

namespace stemma {

// Stands for a whole text, as UTF-8 with no mark.
struct TextDigest {
  int64_t bytes = 0;
  std::string xxh128;  // In lower-case hexadecimal.
};

// One step of an edit. Positions refer to the text as the step finds it.
struct Operation {
  enum class Kind { kInsert, kDelete, kReplace, kCopy, kMove, kExpect };

  Kind kind = Kind::kInsert;
  Range range;       // All but insert. For a copy, in its source.
  int64_t at = 0;    // Insert, copy and move.
  std::string text;  // Insert, replace and expect.
  std::optional<std::string> source;  // Copy: a version, if not this text.
  std::optional<int64_t> length;      // Copy: repeats or cuts the range.
  bool in_bytes = false;              // Positions count bytes even in text.
  int64_t line = 0;                   // In its script, or 0.
  std::optional<TextDigest> digest;   // Expect: instead of a range and a text.
};

}  // namespace stemma
