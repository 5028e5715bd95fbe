#include "core/distance/seeds.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/base/bytes.h"
#include "core/base/utf8.h"

namespace stemma {

void SeedScanner::Scan(std::string_view text, int64_t radius) {
  constexpr uint64_t kOdd = 0x9E3779B97F4A7C15;
  constexpr int kMaxBits = 24;
  text_ = text;
  const int64_t size = std::ssize(text);
  radius = std::min(radius, size);
  // A table of 4 to 8 times the radius loses a third of the seeds at most; a
  // larger one loses more time to the cache than that is worth.
  const int bits = std::min(
      kMaxBits,
      static_cast<int>(std::bit_width(static_cast<uint64_t>(radius) | 255)) + 2);
  // Positions are stored plus one, so that 0 is "never" and marks nothing.
  last_seen_.assign(size_t{1} << bits, 0);
  repeated_.assign(size + 1, 0);

  uint32_t* last_seen = last_seen_.data();
  uint8_t* repeated = repeated_.data();
  const uint64_t multiplier = kOdd << (64 - 8 * gram_bytes_);
  const auto visit = [&](int64_t position, uint64_t word) {
    uint32_t& slot = last_seen[(word * multiplier) >> (64 - bits)];
    const int64_t previous = slot;
    const bool near = previous != 0 && position + 1 - previous <= radius;
    slot = static_cast<uint32_t>(position + 1);
    repeated[position + 1] = near ? 1 : 0;
    repeated[near ? previous : 0] = 1;
  };
  const char* bytes = text.data();
  int64_t position = 0;
  for (; position + 8 <= size; ++position) visit(position, LoadWord(bytes + position));
  for (; position + gram_bytes_ <= size; ++position) {
    uint64_t word = 0;
    std::memcpy(&word, bytes + position, gram_bytes_);
    visit(position, word);
  }
}

int64_t SeedScanner::Count(int64_t begin, int64_t end) const {
  const uint8_t* repeated = repeated_.data() + 1;
  int64_t seeds = 0;
  for (int64_t at = begin; at + gram_bytes_ <= end;) {
    if (repeated[at] == 0 && (unit_ == Unit::kByte || StartsChar(text_[at]))) {
      ++seeds;
      at += gram_bytes_;
    } else {
      ++at;
    }
  }
  return seeds;
}

}  // namespace stemma
