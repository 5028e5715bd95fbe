#include "core/distance/row.h"

#include <bit>
#include <cstddef>

namespace stemma {
namespace {

int64_t Sum(const Deltas& word, uint64_t mask = ~uint64_t{0}) {
  return std::popcount(word.plus & mask) - std::popcount(word.minus & mask);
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

}  // namespace stemma
