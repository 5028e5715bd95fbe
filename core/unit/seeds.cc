#include "core/unit/seeds.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "core/base/bytes.h"
#include "core/base/utf8.h"

namespace stemma {

void SeedScanner::Scan(std::string_view text, int64_t units, int64_t radius) {
  constexpr uint64_t kOdd = 0x9E3779B97F4A7C15;
  constexpr int kMaxBits = 24;
  text_ = text;
  const int64_t size = std::ssize(text);
  // A character may take up to 4 bytes.
  radius = std::min({radius + size - units, 4 * radius, size});
  // A table of 4 to 8 times the radius loses a third of the seeds at most; a
  // larger one loses more time to the cache than that is worth.
  const int bits = std::min(
      kMaxBits,
      static_cast<int>(std::bit_width(static_cast<uint64_t>(radius) | 255)) +
          2);
  // Positions are stored plus `bias`, so that an empty slot is never near.
  last_seen_.assign(size_t{1} << bits, 0);
  const auto reach = static_cast<uint32_t>(radius);
  const uint32_t bias = reach + 1;
  repeated_.assign(size + 8, 0);

  uint32_t* last_seen = last_seen_.data();
  uint8_t* repeated = repeated_.data();
  const uint64_t multiplier = kOdd << (64 - 8 * gram_bytes_);
  // A branch on `near` would be mispredicted half the time. Without one, a gram
  // that has no near repeat writes 0 to its own mark twice.
  const auto visit = [=](int64_t position, uint64_t word) {
    uint32_t& slot = last_seen[(word * multiplier) >> (64 - bits)];
    const uint32_t now = static_cast<uint32_t>(position) + bias;
    const uint32_t back = now - std::exchange(slot, now);
    const auto near = static_cast<uint8_t>(back <= reach);
    repeated[position] = near;
    repeated[position - (back & (0U - near))] = near;
  };
  const char* bytes = text.data();
  int64_t position = 0;
  for (; position + 8 <= size; ++position) {
    visit(position, LoadWord(bytes + position));
  }
  for (; position + gram_bytes_ <= size; ++position) {
    uint64_t word = 0;
    std::memcpy(&word, bytes + position, gram_bytes_);
    visit(position, word);
  }
}

int64_t SeedScanner::Count(int64_t begin, int64_t end) const {
  constexpr uint64_t kOnes = 0x0101010101010101;
  int64_t seeds = 0;
  for (int64_t at = begin; at + gram_bytes_ <= end;) {
    const uint64_t unmarked = LoadWord(repeated_.data() + at) ^ kOnes;
    at += std::countr_zero(unmarked) / 8;
    if (unmarked == 0 || at + gram_bytes_ > end) continue;
    const bool whole = unit_ == Unit::kByte || StartsChar(text_[at]);
    seeds += whole ? 1 : 0;
    at += whole ? gram_bytes_ : 1;
  }
  return seeds;
}

}  // namespace stemma
