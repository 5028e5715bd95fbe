// A node's values at every shift, and the few of them that are worth storing.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"

namespace stemma {

// Shifts are computed this many at a time.
inline constexpr int64_t kShiftBlock = 16;

// The values at shifts from -radius to radius - 1, in a whole number of blocks.
// They are *relaxed* if each is the least that the node costs its parent, which
// pays 2 for each step to a better shift: 9 9 0 9 becomes 4 2 0 2.
using ShiftValues = std::vector<int32_t>;

// Lemma 4.8. No value stays above `most`. Cost: linear.
void Relax(ShiftValues& values, int64_t most);

void AddValues(const ShiftValues& values, ShiftValues& sums);

// Counts the mismatches of leaves.
class LeafCounter {
 public:
  explicit LeafCounter(int64_t shifts);

  // Adds to `sums` the relaxed values of a leaf, which at the k-th shift lies
  // against `to + k`. Requires: at most 16 letters.
  void Add(absl::Span<const uint8_t> letters, const uint8_t* to,
           ShiftValues& sums);

 private:
  // Each with a block of padding on both sides.
  std::vector<uint8_t> counts_;
  std::vector<uint8_t> spare_;
};

struct ShiftValue {
  int64_t shift = 0;
  int64_t value = 0;

  friend bool operator==(const ShiftValue&, const ShiftValue&) = default;
};

// Of relaxed values that are at most `most`: the first, the last, the least,
// and enough others that FromCorners raises none by more than an eighth.
std::vector<ShiftValue> Corners(const ShiftValues& values, int64_t most);

// The relaxed values that `corners` imply. A corner may be beyond the radius.
ShiftValues FromCorners(absl::Span<const ShiftValue> corners, int64_t radius,
                        int64_t most);

}  // namespace stemma
