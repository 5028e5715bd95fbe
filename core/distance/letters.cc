#include "core/distance/letters.h"

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

constexpr uint32_t kAscii = 128;

// Renumbers the code points beyond ASCII in the order they appear.
void Renumber(std::vector<uint32_t>& text,
              absl::flat_hash_map<uint32_t, uint32_t>& numbers) {
  // Most text is nearly all ASCII, and a whole block is quick to rule out.
  constexpr size_t kBlock = 64;
  for (size_t start = 0; start < text.size(); start += kBlock) {
    const absl::Span<uint32_t> block = absl::MakeSpan(text).subspan(start, kBlock);
    uint32_t bits = 0;
    for (const uint32_t letter : block) bits |= letter;
    if (bits < kAscii) continue;
    for (uint32_t& letter : block) {
      if (letter < kAscii) continue;
      const auto next = static_cast<uint32_t>(kAscii + numbers.size());
      letter = numbers.try_emplace(letter, next).first->second;
    }
  }
}

}  // namespace

Box Letters::Trim(Box box) const {
  const auto shorter = [&] { return std::min(box.rows(), box.columns()) * 4; };
  const int64_t prefix = EqualBytesAfter(Bytes(from, box.begin.from),
                                         Bytes(to, box.begin.to), shorter()) / 4;
  box.begin = {box.begin.from + prefix, box.begin.to + prefix};
  const int64_t suffix = EqualBytesBefore(Bytes(from, box.end.from),
                                          Bytes(to, box.end.to), shorter()) / 4;
  box.end = {box.end.from - suffix, box.end.to - suffix};
  return box;
}

void AppendLetters(std::string_view text, Unit unit,
                   std::vector<uint32_t>& out) {
  out.reserve(out.size() + text.size());
  if (unit == Unit::kChar) {
    AppendCodePoints(text, out);
  } else {
    const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
    out.insert(out.end(), bytes, bytes + text.size());
  }
}

Letters ToLetters(std::string_view from, std::string_view to, Unit unit) {
  Letters letters;
  AppendLetters(from, unit, letters.from);
  AppendLetters(to, unit, letters.to);
  if (unit == Unit::kByte) {
    letters.alphabet = 256;
    return letters;
  }
  absl::flat_hash_map<uint32_t, uint32_t> numbers;
  if (letters.from.size() < from.size()) Renumber(letters.from, numbers);
  if (letters.to.size() < to.size()) Renumber(letters.to, numbers);
  letters.alphabet = static_cast<uint32_t>(kAscii + numbers.size());
  return letters;
}

}  // namespace stemma
