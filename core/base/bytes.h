// Comparing runs of memory a word at a time.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace stemma {

static_assert(std::endian::native == std::endian::little);

inline uint64_t LoadWord(const void* bytes) {
  uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// The 64 bits from bit `offset`, below 64, of two consecutive words.
inline uint64_t FunnelRight(uint64_t low, uint64_t high, int64_t offset) {
  return low >> offset | high << 1 << (63 - offset);
}

// The C library's vector loop pays once a run has proved long.
inline constexpr int64_t kCompareStride = 256;

// How many of the `limit` bytes from `a` and from `b` agree before the first
// difference.
inline int64_t EqualBytesAfter(const char* a, const char* b, int64_t limit) {
  int64_t done = 0;
  while (done + 8 <= limit) {
    const uint64_t difference = LoadWord(a + done) ^ LoadWord(b + done);
    if (difference != 0) return done + std::countr_zero(difference) / 8;
    done += 8;
    if (done != 64) continue;
    while (done + kCompareStride <= limit &&
           std::memcmp(a + done, b + done, kCompareStride) == 0) {
      done += kCompareStride;
    }
  }
  while (done < limit && a[done] == b[done]) ++done;
  return done;
}

// The same for the `limit` bytes before `a` and `b`, going backward.
inline int64_t EqualBytesBefore(const char* a, const char* b, int64_t limit) {
  int64_t done = 0;
  while (done + 8 <= limit) {
    const uint64_t difference = LoadWord(a - done - 8) ^ LoadWord(b - done - 8);
    if (difference != 0) return done + std::countl_zero(difference) / 8;
    done += 8;
    if (done != 64) continue;
    while (done + kCompareStride <= limit &&
           std::memcmp(a - done - kCompareStride, b - done - kCompareStride,
                       kCompareStride) == 0) {
      done += kCompareStride;
    }
  }
  while (done < limit && a[-done - 1] == b[-done - 1]) ++done;
  return done;
}

}  // namespace stemma
