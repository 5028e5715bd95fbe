#include "core/monge/seaweeds.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace stemma {
namespace {

// The seaweeds pass through `first`, at `first_offset` among all `size` of
// them, and then through `second`. Only those in both can meet twice.
Permutation Compose(const Permutation& first, size_t first_offset,
                    const Permutation& second, size_t second_offset,
                    size_t size, uint32_t base_size) {
  Permutation before(size);
  std::iota(before.begin(), before.end(), 0);
  for (size_t i = 0; i < first.size(); ++i) {
    before[first_offset + i] = static_cast<uint32_t>(first_offset + first[i]);
  }
  const size_t low = std::max(first_offset, second_offset);
  const size_t shared =
      std::min(first_offset + first.size(), second_offset + second.size()) -
      low;

  // The shared seaweeds, by exit and by entry, as permutations of their own.
  Permutation sources = before;
  std::vector<uint32_t> exits;
  Permutation exit_to_middle;
  for (size_t i = 0; i < second.size(); ++i) {
    const size_t middle = second_offset + second[i];
    sources[second_offset + i] = before[middle];
    if (middle - low >= shared) continue;
    exits.push_back(static_cast<uint32_t>(second_offset + i));
    exit_to_middle.push_back(static_cast<uint32_t>(middle - low));
  }
  constexpr uint32_t kNotShared = ~uint32_t{0};
  std::vector<uint32_t> middle_of(first.size(), kNotShared);
  for (uint32_t i = 0; i < shared; ++i) {
    middle_of[before[low + i] - first_offset] = i;
  }
  std::vector<uint32_t> entries;
  Permutation middle_to_entry(shared);
  for (size_t i = 0; i < first.size(); ++i) {
    if (middle_of[i] == kNotShared) continue;
    middle_to_entry[middle_of[i]] = static_cast<uint32_t>(entries.size());
    entries.push_back(static_cast<uint32_t>(first_offset + i));
  }
  // The inverse of a product is the product of the inverses, in reverse.
  const Permutation product =
      StickyProduct(exit_to_middle, middle_to_entry, base_size);
  for (size_t i = 0; i < shared; ++i) sources[exits[i]] = entries[product[i]];
  return sources;
}

}  // namespace

Seaweeds SideBySide(const Seaweeds& left, const Seaweeds& right,
                    uint32_t base_size) {
  const size_t offset = left.per_letter() * left.columns;
  return {left.rows, left.columns + right.columns, left.costs,
          Compose(left.sources, 0, right.sources, offset,
                  offset + right.sources.size(), base_size)};
}

Seaweeds Stacked(const Seaweeds& top, const Seaweeds& bottom,
                 uint32_t base_size) {
  const size_t offset = top.per_letter() * bottom.rows;
  return {top.rows + bottom.rows, top.columns, top.costs,
          Compose(top.sources, offset, bottom.sources, 0,
                  offset + top.sources.size(), base_size)};
}

// Under Levenshtein costs a difference of 0 is held as +1 and then -1. That
// overstates the vertex between a letter's two seaweeds, which no optimal path
// needs.
void PushThrough(const Seaweeds& table, absl::Span<int8_t> differences) {
  const size_t per_letter = table.per_letter();
  std::vector<uint64_t> rises(table.sources.size() / 64 + 1);
  for (size_t i = 0; i < differences.size(); ++i) {
    const uint64_t bits =
        (differences[i] >= 0 ? 1 : 0) | (differences[i] > 0 ? per_letter : 0);
    rises[per_letter * i / 64] |= bits << per_letter * i % 64;
  }
  StickyApply(table.sources, rises);
  for (size_t i = 0; i < differences.size(); ++i) {
    const uint64_t bits = rises[per_letter * i / 64] >> per_letter * i % 64;
    differences[i] =
        static_cast<int8_t>((bits & 1) + (bits >> (per_letter - 1) & 1) - 1);
  }
}

std::vector<int32_t> DistancesFrom(const Seaweeds& table, int64_t entry) {
  const int64_t per_letter = table.per_letter();
  std::vector<int32_t> distances(table.rows + table.columns + 1);
  int64_t crossing = 0;
  for (int64_t exit = 0; exit < std::ssize(distances); ++exit) {
    for (int64_t k = std::max<int64_t>(0, exit - 1) * per_letter;
         k < exit * per_letter; ++k) {
      crossing += table.sources[k] >= entry * per_letter ? 1 : 0;
    }
    distances[exit] =
        static_cast<int32_t>(table.Distance(entry, exit, crossing));
  }
  return distances;
}

std::vector<int32_t> DistancesTo(const Seaweeds& table, int64_t exit) {
  const int shift = table.costs == Costs::kIndel ? 0 : 1;
  std::vector<int32_t> distances(table.rows + table.columns + 1);
  for (int64_t k = 0; k < exit << shift; ++k) {
    ++distances[table.sources[k] >> shift];
  }
  int64_t crossing = 0;
  for (int64_t entry = std::ssize(distances) - 1; entry >= 0; --entry) {
    crossing += distances[entry];
    distances[entry] =
        static_cast<int32_t>(table.Distance(entry, exit, crossing));
  }
  return distances;
}

SeaweedOracle::SeaweedOracle(const Seaweeds& table)
    : shape_{table.rows, table.columns, table.costs} {
  Permutation values = table.sources;
  const size_t n = values.size();
  if (n == 0) return;
  // One more than the largest value must fit, so that any bound can be capped.
  levels_.resize(std::bit_width(
      uint64_t{*std::max_element(values.begin(), values.end())} + 1));
  std::vector<uint32_t> next_values(n);
  size_t shift = levels_.size();
  for (Level& level : levels_) {
    --shift;
    level.bits.assign(n / 64 + 1, 0);
    for (size_t i = 0; i < n; ++i) {
      level.bits[i / 64] |= (uint64_t{values[i]} >> shift & 1) << i % 64;
    }
    uint32_t ones = 0;
    for (const uint64_t word : level.bits) {
      level.ones_before.push_back(ones);
      ones += std::popcount(word);
    }
    level.zeros = static_cast<int64_t>(n - ones);
    std::array<size_t, 2> next = {0, n - ones};
    for (size_t i = 0; i < n; ++i) {
      next_values[next[uint64_t{values[i]} >> shift & 1]++] = values[i];
    }
    values.swap(next_values);
  }
}

int64_t SeaweedOracle::Level::Ones(int64_t count) const {
  return ones_before[count / 64] +
         std::popcount(bits[count / 64] & ((uint64_t{1} << count % 64) - 1));
}

int64_t SeaweedOracle::CountBelow(int64_t count, int64_t bound) const {
  size_t shift = levels_.size();
  bound = std::min(bound, (int64_t{1} << shift) - 1);
  int64_t sum = 0;
  int64_t begin = 0;
  int64_t end = count;
  for (const Level& level : levels_) {
    const int64_t ones_begin = level.Ones(begin);
    const int64_t ones_end = level.Ones(end);
    begin -= ones_begin;
    end -= ones_end;
    if ((bound >> --shift & 1) == 0) continue;
    sum += end - begin;
    begin = level.zeros + ones_begin;
    end = level.zeros + ones_end;
  }
  return sum;
}

int64_t SeaweedOracle::Distance(const Box& box) const {
  const int64_t entry = shape_.Vertex(box.begin);
  const int64_t exit = shape_.Vertex(box.end);
  const int64_t exits_before = exit * shape_.per_letter();
  return shape_.Distance(
      entry, exit,
      exits_before - CountBelow(exits_before, entry * shape_.per_letter()));
}

}  // namespace stemma
