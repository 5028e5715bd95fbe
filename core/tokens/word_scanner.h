// The words of a diff. "x.size() isn't 1,000.5" is "x", ".", "size", "(", ")",
// "isn't" and "1,000.5". Unlike Unicode's word boundaries, these part the names
// of a program and the fields of a CSV file, and no rewrapping changes them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace stemma {

enum class WordKind : uint8_t {
  kWord,  // Letters and digits, or one emoji.
  kSign,  // One mark of punctuation.
  // The rest are single characters, beside which a line may break with no
  // space.
  kWideSign,
  kIdeograph,       // As in Chinese and Japanese.
  kUnspacedLetter,  // As in Thai and Khmer.
};

struct ScannedWord {
  size_t begin = 0;
  size_t end = 0;
  WordKind kind = WordKind::kSign;
};

// The first word from `at` on, or an empty one at the end of `text`. Only white
// space is skipped. A word keeps its accents, and an emoji its modifiers.
// Cost: linear in the bytes passed.
ScannedWord ScanWord(std::string_view text, size_t at);

}  // namespace stemma
