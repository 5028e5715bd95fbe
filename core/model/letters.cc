#include "core/model/letters.h"

#include "absl/types/span.h"
#include "core/base/utf8.h"

namespace stemma {

void Renumbering::Apply(std::vector<uint32_t>& text) {
  // Most text is nearly all ASCII, and a whole block is quick to rule out.
  constexpr size_t kBlock = 64;
  for (size_t start = 0; start < text.size(); start += kBlock) {
    const absl::Span<uint32_t> block =
        absl::MakeSpan(text).subspan(start, kBlock);
    uint32_t bits = 0;
    for (const uint32_t letter : block) bits |= letter;
    if (bits < kAscii) continue;
    for (uint32_t& letter : block) letter = Number(letter);
  }
}

// The characters of one writing system are neighbours, so their low bits seldom
// collide, and the hash map is needed about once for each.
uint32_t Renumbering::Number(uint32_t code_point) {
  Slot& slot = recent_[code_point % recent_.size()];
  if (slot.code_point != code_point) {
    slot = {code_point, code_point};
    if (code_point >= kAscii) {
      const auto [entry, is_new] = numbers_.try_emplace(code_point, alphabet());
      slot.number = entry->second;
      if (is_new) code_points_.push_back(code_point);
    }
  }
  return slot.number;
}

Box Letters::Trim(Box box) const {
  const auto shorter = [&] { return std::min(box.rows(), box.columns()) * 4; };
  const int64_t prefix = EqualBytesAfter(Bytes(from, box.begin.from),
                                         Bytes(to, box.begin.to), shorter()) /
                         4;
  box.begin = {box.begin.from + prefix, box.begin.to + prefix};
  const int64_t suffix = EqualBytesBefore(Bytes(from, box.end.from),
                                          Bytes(to, box.end.to), shorter()) /
                         4;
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
  letters.alphabet = unit == Unit::kByte ? 256 : Renumbering::kAscii;
  if (unit == Unit::kChar && !(IsAscii(from) && IsAscii(to))) {
    Renumbering renumbering;
    renumbering.Apply(letters.from);
    renumbering.Apply(letters.to);
    letters.alphabet = renumbering.alphabet();
    letters.renumbered = renumbering.code_points();
  }
  return letters;
}

}  // namespace stemma
