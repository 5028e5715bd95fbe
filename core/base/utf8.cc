#include "core/base/utf8.h"

#include <unicode/utf8.h>

#include <algorithm>
#include <array>

#include "core/base/bytes.h"

namespace stemma {
namespace {

// An 8-bit counter lets the compiler use one vector lane for each byte.
template <typename Predicate>
int64_t CountBytes(std::string_view bytes, Predicate counts) {
  constexpr size_t kBlock = 240;
  int64_t total = 0;
  for (size_t start = 0; start < bytes.size(); start += kBlock) {
    uint8_t count = 0;
    for (const char byte : bytes.substr(start, kBlock)) {
      count = static_cast<uint8_t>(count + (counts(byte) ? 1 : 0));
    }
    total += count;
  }
  return total;
}

// Skips whole words of bytes from 1 to 127.
int64_t SkipAsciiWords(std::string_view bytes, int64_t at) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  for (; at + 8 <= std::ssize(bytes); at += 8) {
    const uint64_t word = LoadWord(bytes.data() + at);
    if (((word | (word - kOnes)) & (kOnes << 7)) != 0) break;
  }
  return at;
}

// Decodes the character at `at` and moves past it. Negative if ill-formed.
[[gnu::always_inline]] inline int32_t NextCodePoint(std::string_view bytes,
                                                    int64_t& at) {
  const auto* start = reinterpret_cast<const uint8_t*>(bytes.data() + at);
  const auto length =
      static_cast<int32_t>(std::min<int64_t>(4, std::ssize(bytes) - at));
  int32_t used = 0;
  int32_t code_point = 0;
  U8_NEXT(start, used, length, code_point);
  at += used;
  return code_point;
}

}  // namespace

int64_t CharStartAtOrBefore(std::string_view bytes, int64_t offset) {
  const int64_t limit = std::max<int64_t>(0, offset - 3);
  while (offset > limit && offset < std::ssize(bytes) &&
         !StartsChar(bytes[offset])) {
    --offset;
  }
  return offset;
}

int64_t CharStartAtOrAfter(std::string_view bytes, int64_t offset) {
  const int64_t limit = std::min(std::ssize(bytes), offset + 3);
  while (offset < limit && !StartsChar(bytes[offset])) ++offset;
  return offset;
}

int64_t CountChars(std::string_view bytes) {
  return CountBytes(bytes, [](char byte) { return StartsChar(byte); });
}

int64_t CountNewlines(std::string_view bytes) {
  return CountBytes(bytes, [](char byte) { return byte == '\n'; });
}

int64_t TextPrefixLength(std::string_view bytes) {
  int64_t at = 0;
  while ((at = SkipAsciiWords(bytes, at)) < std::ssize(bytes)) {
    const int64_t start = at;
    if (NextCodePoint(bytes, at) <= 0) return start;
  }
  return at;
}

bool IsAscii(std::string_view bytes) {
  return CountBytes(bytes, [](char byte) {
           return static_cast<int8_t>(byte) < 0;
         }) == 0;
}

void AppendCodePoints(std::string_view text, std::vector<uint32_t>& out) {
  constexpr uint32_t kReplacement = 0xFFFD;
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  // Mixed text is decoded a stretch at a time into a buffer, which is quicker
  // than growing the vector for each character.
  std::array<uint32_t, 64> buffer;
  int64_t at = 0;
  while (at < std::ssize(text)) {
    const int64_t end = SkipAsciiWords(text, at);
    out.insert(out.end(), bytes + at, bytes + end);
    at = end;
    size_t count = 0;
    for (; count < buffer.size() && at < std::ssize(text); ++count) {
      const int32_t code_point = NextCodePoint(text, at);
      buffer[count] = code_point < 0 ? kReplacement : code_point;
    }
    out.insert(out.end(), buffer.begin(), buffer.begin() + count);
  }
}

std::string_view WholeCharacters(std::string_view bytes) {
  bytes.remove_prefix(CharStartAtOrAfter(bytes, 0));
  if (bytes.empty()) return bytes;
  const int64_t last = CharStartAtOrBefore(bytes, std::ssize(bytes) - 1);
  const bool whole = IsAscii(bytes.substr(last)) || IsText(bytes.substr(last));
  return whole ? bytes : bytes.substr(0, last);
}

void AppendUtf8(uint32_t code_point, std::string& out) {
  size_t end = out.size();
  out.resize(end + U8_MAX_LENGTH);
  auto* bytes = reinterpret_cast<uint8_t*>(out.data());
  U8_APPEND_UNSAFE(bytes, end, code_point);
  out.resize(end);
}

}  // namespace stemma
