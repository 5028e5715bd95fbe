#include "core/tokens/word_scanner.h"

#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include "absl/strings/ascii.h"

namespace stemma {
namespace {

enum class Glyph : uint8_t {
  kSpace,
  kLetter,
  kExtender,  // Belongs to the character before it.
  kEmoji,
  kFlagHalf,
  kSign,
  kWideSign,
  kIdeograph,
  kUnspacedLetter,
};

Glyph GlyphBeyondAscii(UChar32 character) {
  if (character >= 0x4E00 && character <= 0x9FFF) return Glyph::kIdeograph;
  if (u_isUWhiteSpace(character) != 0) return Glyph::kSpace;
  const int cluster =
      u_getIntPropertyValue(character, UCHAR_GRAPHEME_CLUSTER_BREAK);
  if (cluster == U_GCB_EXTEND || cluster == U_GCB_SPACING_MARK ||
      cluster == U_GCB_ZWJ || (U_GET_GC_MASK(character) & U_GC_M_MASK) != 0) {
    return Glyph::kExtender;
  }
  if (cluster == U_GCB_REGIONAL_INDICATOR) return Glyph::kFlagHalf;
  if (u_isalnum(character) != 0) {
    switch (u_getIntPropertyValue(character, UCHAR_LINE_BREAK)) {
      case U_LB_IDEOGRAPHIC:
      case U_LB_CONDITIONAL_JAPANESE_STARTER:
      case U_LB_NONSTARTER:
        return Glyph::kIdeograph;
      case U_LB_COMPLEX_CONTEXT:
        return Glyph::kUnspacedLetter;
      default:
        return Glyph::kLetter;
    }
  }
  if (u_hasBinaryProperty(character, UCHAR_EXTENDED_PICTOGRAPHIC) != 0) {
    return Glyph::kEmoji;
  }
  const int width = u_getIntPropertyValue(character, UCHAR_EAST_ASIAN_WIDTH);
  return width == U_EA_WIDE || width == U_EA_FULLWIDTH ? Glyph::kWideSign
                                                       : Glyph::kSign;
}

// Moves `at` past one character. The end of the text is space.
inline Glyph TakeGlyph(std::string_view text, size_t& at) {
  if (at == text.size()) return Glyph::kSpace;
  const char byte = text[at];
  if ((byte & 0x80) == 0) {
    ++at;
    if (absl::ascii_isalnum(byte) || byte == '_') return Glyph::kLetter;
    return absl::ascii_isspace(byte) ? Glyph::kSpace : Glyph::kSign;
  }
  UChar32 character = 0;
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  U8_NEXT_OR_FFFD(bytes, at, text.size(), character);
  return GlyphBeyondAscii(character);
}

// Whether the sign at [begin, end), which follows a letter or a digit, is
// inside a word: an apostrophe, a decimal point, or a comma before thousands.
bool IsInsideWord(std::string_view text, size_t begin, size_t end) {
  const std::string_view sign = text.substr(begin, end - begin);
  if (sign == "'" || sign == "’") return TakeGlyph(text, end) == Glyph::kLetter;
  if (!absl::ascii_isdigit(text[begin - 1])) return false;
  size_t digits = 0;
  while (end + digits < text.size() &&
         absl::ascii_isdigit(text[end + digits])) {
    ++digits;
  }
  return (sign == "." && digits > 0) || (sign == "," && digits == 3);
}

size_t EndOfLetters(std::string_view text, size_t at) {
  for (size_t next = at;; at = next) {
    const Glyph glyph = TakeGlyph(text, next);
    if (glyph != Glyph::kLetter && glyph != Glyph::kExtender &&
        (glyph != Glyph::kSign || !IsInsideWord(text, at, next))) {
      return at;
    }
  }
}

size_t EndOfCluster(std::string_view text, size_t end, Glyph first) {
  constexpr std::string_view kJoiner = "\u200D";
  bool half = first == Glyph::kFlagHalf;
  for (size_t next = end;; end = next, half = false) {
    const Glyph glyph = TakeGlyph(text, next);
    if (glyph != Glyph::kExtender && (glyph != Glyph::kFlagHalf || !half) &&
        (glyph != Glyph::kEmoji || !text.substr(0, end).ends_with(kJoiner))) {
      return end;
    }
  }
}

WordKind KindOfCluster(Glyph first) {
  switch (first) {
    case Glyph::kSign:
      return WordKind::kSign;
    case Glyph::kWideSign:
      return WordKind::kWideSign;
    case Glyph::kIdeograph:
      return WordKind::kIdeograph;
    case Glyph::kUnspacedLetter:
      return WordKind::kUnspacedLetter;
    default:
      return WordKind::kWord;
  }
}

}  // namespace

ScannedWord ScanWord(std::string_view text, size_t at) {
  for (size_t end = at; at < text.size(); at = end) {
    const Glyph glyph = TakeGlyph(text, end);
    if (glyph == Glyph::kLetter) {
      return {at, EndOfLetters(text, end), WordKind::kWord};
    }
    if (glyph != Glyph::kSpace) {
      return {at, EndOfCluster(text, end, glyph), KindOfCluster(glyph)};
    }
  }
  return {at, at};
}

}  // namespace stemma
