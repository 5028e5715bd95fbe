#include "core/unit/row.h"

#include <bit>
#include <cstddef>

#include "core/base/bytes.h"

namespace stemma {
namespace {

int64_t Sum(const Deltas& word, uint64_t mask = ~uint64_t{0}) {
  return std::popcount(word.plus & mask) - std::popcount(word.minus & mask);
}

uint64_t ReverseBits(uint64_t word) {
  word = __builtin_bswap64(word);
  word = (word >> 4 & 0x0F0F0F0F0F0F0F0F) | (word & 0x0F0F0F0F0F0F0F0F) << 4;
  word = (word >> 2 & 0x3333333333333333) | (word & 0x3333333333333333) << 2;
  return (word >> 1 & 0x5555555555555555) | (word & 0x5555555555555555) << 1;
}

}  // namespace

int64_t Row::ValueAt(int64_t column) const {
  if (column <= first_column) return first_value + (first_column - column);
  if (column >= last_column()) return last_value + (column - last_column());
  const size_t index = (column - first_column) / 64;
  const uint64_t before = (uint64_t{1} << (column - first_column) % 64) - 1;
  int64_t value = 0;
  if (index < words.size() / 2) {
    value = first_value;
    for (size_t i = 0; i < index; ++i) value += Sum(words[i]);
  } else {
    value = last_value;
    for (size_t i = index; i < words.size(); ++i) value -= Sum(words[i]);
  }
  return value + Sum(words[index], before);
}

Deltas Row::DeltasAt(int64_t column) const {
  const auto word = [&](int64_t index) {
    if (index < 0) return kFalling;
    return index < std::ssize(words) ? words[index] : kRising;
  };
  const int64_t offset = column - first_column;
  const Deltas low = word(offset >> 6);
  const Deltas high = word((offset >> 6) + 1);
  return {FunnelRight(low.plus, high.plus, offset & 63),
          FunnelRight(low.minus, high.minus, offset & 63)};
}

void Row::Keep(int64_t first, int64_t last) {
  while (!words.empty() &&
         (last_column() - 64 >= last || IsRising(words.back()))) {
    last_value -= Sum(words.back());
    words.pop_back();
  }
  auto kept = words.begin();
  for (;
       kept != words.end() && (first_column + 64 <= first || IsFalling(*kept));
       ++kept) {
    first_column += 64;
    first_value += Sum(*kept);
  }
  words.erase(words.begin(), kept);
}

void NarrowBand(const Front& forward, const Front& backward, int64_t shift,
                int64_t bound, Band& band) {
  // The sum falls by at most 2 a diagonal, so an excess of e rules out e / 2
  // diagonals at once. Later steps gain little, so there are at most 16.
  const auto narrow = [&](int64_t& edge, int64_t inward) {
    for (int step = 0; step < 16 && band.width() > 0; ++step) {
      const int64_t excess =
          forward.row.ValueAt(forward.rows_done + edge) +
          backward.row.ValueAt(backward.rows_done + shift - edge) - bound;
      if (excess <= 0) return;
      edge += inward * ((excess + 1) / 2);
    }
  };
  narrow(band.low, 1);
  narrow(band.high, -1);
}

void VisitLowSums(
    const Front& forward, const Row& backward, const Box& table,
    const Band& band, const int64_t& bound,
    absl::FunctionRef<void(int64_t column, int64_t before, int64_t sum)>
        visit) {
  const int64_t first = std::max<int64_t>(0, forward.rows_done + band.low);
  const int64_t last = std::min(table.columns(), forward.rows_done + band.high);
  if (first > last) return;
  int64_t before = forward.row.ValueAt(first);
  int64_t sum = before + backward.ValueAt(table.columns() - first);
  for (int64_t column = first; column <= last; column += 64) {
    const Deltas ahead = forward.row.DeltasAt(column);
    const Deltas reversed = backward.DeltasAt(table.columns() - column - 64);
    if (sum - 2 * 64 <= bound) {
      const Deltas behind{ReverseBits(reversed.minus),
                          ReverseBits(reversed.plus)};
      const int64_t drop = std::popcount(ahead.minus & ~behind.plus) +
                           std::popcount(behind.minus & ~ahead.plus);
      for (int64_t bit = 0;
           sum - drop <= bound && bit < 64 && column + bit <= last; ++bit) {
        const uint64_t passed = (uint64_t{1} << bit) - 1;
        const int64_t here = sum + Sum(ahead, passed) + Sum(behind, passed);
        if (here <= bound) {
          visit(column + bit, before + Sum(ahead, passed), here);
        }
      }
    }
    before += Sum(ahead);
    sum += Sum(ahead) - Sum(reversed);
  }
}

}  // namespace stemma
