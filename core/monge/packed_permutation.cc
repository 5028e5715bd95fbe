#include "core/monge/packed_permutation.h"

#include <algorithm>
#include <array>

namespace stemma {

PackedPermutation PackPermutation(absl::Span<const uint32_t> permutation) {
  constexpr size_t kLeastRepeat = 4;
  constexpr int kHashBits = 10;
  const size_t size = permutation.size();
  std::vector<uint32_t> steps(size);
  for (size_t i = 0; i < size; ++i) {
    steps[i] = permutation[i] - (i == 0 ? UINT32_MAX : permutation[i - 1]);
  }
  PackedPermutation codes;
  size_t written = 0;
  const auto add_group = [&](size_t end, size_t lag, size_t repeats) {
    codes.push_back(static_cast<int32_t>(end - written));
    for (; written < end; ++written) {
      codes.push_back(static_cast<int32_t>(steps[written]));
    }
    codes.push_back(static_cast<int32_t>(lag));
    codes.push_back(static_cast<int32_t>(repeats));
    written += repeats;
  };
  // Where each few steps were last seen.
  std::array<uint32_t, 1 << kHashBits> seen{};
  for (size_t at = 1; at + kLeastRepeat <= size;) {
    uint32_t hash = 0;
    for (size_t i = 0; i < kLeastRepeat; ++i) {
      hash = (hash + steps[at + i]) * 0x9E3779B1U;
    }
    const size_t lag = at - seen[hash >> (32 - kHashBits)];
    seen[hash >> (32 - kHashBits)] = static_cast<uint32_t>(at);
    size_t end = at;
    while (end < size && steps[end] == steps[end - lag]) ++end;
    if (end - at < kLeastRepeat) {
      ++at;
      continue;
    }
    add_group(at, lag, end - at);
    at = end;
  }
  if (written < size) add_group(size, 0, 0);
  codes.shrink_to_fit();
  return codes;
}

void UnpackPermutation(const PackedPermutation& codes, uint32_t base,
                       absl::Span<uint32_t> out) {
  uint32_t* next = out.data();
  uint32_t value = base - 1;
  for (auto code = codes.begin(); code != codes.end();) {
    for (int32_t count = *code++; count > 0; --count) {
      *next++ = value += static_cast<uint32_t>(*code++);
    }
    const int32_t lag = *code++;
    // Equal steps put each value equally far from the one a lag before it.
    const uint32_t rise =
        value - (next - lag == out.data() ? base - 1 : next[-lag - 1]);
    for (int32_t count = *code++; count > 0; --count, ++next) {
      *next = next[-lag] + rise;
    }
    value = next[-1];
  }
}

bool IsPackedPermutation(const PackedPermutation& codes, int64_t size) {
  int64_t filled = 0;
  for (int64_t at = 0; at < std::ssize(codes);) {
    const int64_t count = codes[at];
    if (count < 0 || at + count + 3 > std::ssize(codes)) return false;
    at += count + 3;
    filled += count;
    const int64_t lag = codes[at - 2];
    const int64_t repeats = codes[at - 1];
    if (filled == 0 || repeats < 0 || lag > filled ||
        lag < std::min<int64_t>(repeats, 1)) {
      return false;
    }
    filled += repeats;
  }
  if (filled != size) return false;
  std::vector<uint32_t> values(size);
  UnpackPermutation(codes, 0, absl::MakeSpan(values));
  std::vector<uint8_t> used(size);
  for (const uint32_t value : values) {
    if (value >= size || used[value]++ != 0) return false;
  }
  return true;
}

}  // namespace stemma
