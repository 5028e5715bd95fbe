#include "core/estimate/shift_values.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <cstring>

namespace stemma {
namespace {

using CountBlock = uint8_t __attribute__((vector_size(kShiftBlock)));
using SumBlock = std::array<int32_t, kShiftBlock>;

// More than any leaf's value, and safe to add to.
constexpr uint8_t kNoCount = 64;

template <typename Block, typename Item>
Block BlockAt(const Item* items) {
  Block block;
  std::memcpy(&block, items, sizeof block);
  return block;
}

CountBlock Lesser(CountBlock a, CountBlock b) { return a < b ? a : b; }

// The block at `counts`, with each count free to come from kSteps away.
template <uint8_t kSteps>
CountBlock Stepped(const uint8_t* counts) {
  const CountBlock far = Lesser(BlockAt<CountBlock>(counts - kSteps),
                                BlockAt<CountBlock>(counts + kSteps));
  constexpr uint8_t kCost = 2 * kSteps;
  return Lesser(BlockAt<CountBlock>(counts), far + kCost);
}

// Loops over a copy, which the compiler turns into vector instructions.
template <typename Item>
void AddBlock(const std::array<Item, kShiftBlock>& values, int32_t* sums) {
  auto block = BlockAt<SumBlock>(sums);
  for (int64_t i = 0; i < kShiftBlock; ++i) block[i] += values[i];
  std::memcpy(sums, &block, sizeof block);
}

}  // namespace

void Relax(ShiftValues& values, int64_t most) {
  // Both sweeps run at once, since each must wait for its own last step.
  auto rising = static_cast<int32_t>(most);
  int32_t falling = rising;
  const auto cap = static_cast<int32_t>(most);
  const int64_t last = std::ssize(values) - 1;
  for (int64_t k = 0; k <= last; ++k) {
    values[k] = rising = std::min(rising + 2, std::min(values[k], cap));
    values[last - k] = falling = std::min(falling + 2, values[last - k]);
  }
}

void AddValues(const ShiftValues& values, ShiftValues& sums) {
  const int64_t shifts = std::ssize(sums);
  for (int64_t k = 0; k < shifts; k += kShiftBlock) {
    AddBlock(BlockAt<SumBlock>(&values[k]), &sums[k]);
  }
}

LeafCounter::LeafCounter(int64_t shifts)
    : counts_(shifts + 2 * kShiftBlock, kNoCount), spare_(counts_) {}

void LeafCounter::Add(absl::Span<const uint8_t> letters, const uint8_t* to,
                      ShiftValues& sums) {
  const int64_t shifts = std::ssize(sums);
  const int64_t size = std::ssize(letters);
  uint8_t* counts = counts_.data() + kShiftBlock;
  uint8_t* spare = spare_.data() + kShiftBlock;
  const auto each_block = [shifts](uint8_t* out, auto block_at) {
    for (int64_t k = 0; k < shifts; k += kShiftBlock) {
      const CountBlock block = block_at(k);
      std::memcpy(out + k, &block, sizeof block);
    }
  };
  std::array<CountBlock, 16> wanted{};
  for (int64_t i = 0; i < size; ++i) wanted[i] += letters[i];
  each_block(counts, [&wanted, size, to](int64_t k) {
    CountBlock block = CountBlock{} + static_cast<uint8_t>(size);
#pragma GCC unroll 16
    for (int64_t i = 0; i < size; ++i) {
      // A match is -1.
      block += std::bit_cast<CountBlock>(BlockAt<CountBlock>(to + k + i) ==
                                         wanted[i]);
    }
    return block;
  });
  // Eight steps would cost as much as any leaf.
  each_block(spare, [counts](int64_t k) { return Stepped<1>(counts + k); });
  each_block(counts, [spare](int64_t k) { return Stepped<2>(spare + k); });
  int32_t* out = sums.data();
  for (int64_t k = 0; k < shifts; k += kShiftBlock) {
    AddBlock(
        std::bit_cast<std::array<uint8_t, kShiftBlock>>(Stepped<4>(counts + k)),
        out + k);
  }
}

std::vector<ShiftValue> Corners(const ShiftValues& values, int64_t most) {
  const int64_t radius = std::ssize(values) / 2;
  const int64_t least =
      std::ranges::find(values, std::ranges::min(values)) - values.begin();
  std::vector<ShiftValue> corners = {{-radius, values.front()}};
  int64_t implied = values.front();  // By the last corner.
  for (int64_t k = 1; k + 1 < 2 * radius; ++k) {
    const int64_t value = values[k];
    implied = std::min(most, implied + 2);
    if (k == least || (9 * value < 8 * implied &&
                       value < std::min(values[k - 1], values[k + 1]) + 2)) {
      corners.push_back({k - radius, value});
      implied = value;
    }
  }
  corners.push_back({radius - 1, values.back()});
  return corners;
}

ShiftValues FromCorners(absl::Span<const ShiftValue> corners, int64_t radius,
                        int64_t most) {
  ShiftValues values(2 * radius, static_cast<int32_t>(most));
  for (const auto& [shift, value] : corners) {
    const int64_t nearest = std::clamp(shift, -radius, radius - 1);
    int32_t& own = values[nearest + radius];
    own = static_cast<int32_t>(
        std::min<int64_t>(own, value + 2 * std::abs(shift - nearest)));
  }
  Relax(values, most);
  return values;
}

}  // namespace stemma
