// Counting, checking and decoding UTF-8. All functions take linear time.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace stemma {

// Whether `byte` begins a character rather than continuing one.
inline bool StartsChar(char byte) { return static_cast<int8_t>(byte) >= -64; }

// The nearest offset in that direction at which a character starts or the text
// ends. They move by 3 bytes at most, whatever the content.
int64_t CharStartAtOrBefore(std::string_view bytes, int64_t offset);
int64_t CharStartAtOrAfter(std::string_view bytes, int64_t offset);

// The number of bytes that begin a character. It adds up over any split of
// `bytes`, even one inside a character.
int64_t CountChars(std::string_view bytes);

int64_t CountNewlines(std::string_view bytes);

// The length of the longest prefix that is text: whole UTF-8 characters, none
// of them NUL.
int64_t TextPrefixLength(std::string_view bytes);

inline bool IsText(std::string_view bytes) {
  return TextPrefixLength(bytes) == std::ssize(bytes);
}

// `bytes` without the parts of characters at its two ends.
std::string_view WholeCharacters(std::string_view bytes);

bool IsAscii(std::string_view bytes);

// Appends the code points of `text`; an ill-formed sequence gives U+FFFD.
void AppendCodePoints(std::string_view text, std::vector<uint32_t>& out);

// Appends one character.
void AppendUtf8(uint32_t code_point, std::string& out);

}  // namespace stemma
