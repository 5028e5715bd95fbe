// The boundary matrix of a table under unit or indel costs: all distances from
// its left and top borders to its bottom and right ones, held as a permutation
// (Tiskin; Charalampopoulos, Kociumaka and Mozes). A seaweed is a line that
// enters by one letter's edge and leaves by another's. Two cross in a cell
// unless its letters match or they have crossed before. Tracing them is
// combing.
//
// Both borders are walked from the bottom left corner to the top right one, and
// a vertex is numbered by the letters passed. Under indel costs a letter has
// one seaweed. Under Levenshtein costs it has two: putting a common letter
// before each turns a substitution into half a match, and doubles the distance.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/kernel/kernel.h"
#include "core/model/box.h"
#include "core/model/letters.h"
#include "core/monge/permutation.h"

namespace stemma {

// The most letters, on both sides together, that are combed at once.
inline constexpr int64_t kMaxCombLetters = 1 << 15;

struct Seaweeds {
  int64_t rows = 0;
  int64_t columns = 0;
  Costs costs = Costs::kLevenshtein;
  Permutation sources;  // For each exit, the entry of its seaweed.

  int64_t per_letter() const { return costs == Costs::kIndel ? 1 : 2; }

  size_t bytes() const { return sizeof *this + 4 * sources.size(); }

  // The vertex of a cell on either border.
  int64_t Vertex(const Cell& cell) const { return rows - cell.from + cell.to; }

  // The distance between two vertices that `crossing` seaweeds pass between.
  int64_t Distance(int64_t entry, int64_t exit, int64_t crossing) const {
    return (costs == Costs::kIndel ? 2 * crossing : crossing) + entry - exit;
  }

  friend bool operator==(const Seaweeds&, const Seaweeds&) = default;
};

// Requires: at most kMaxCombLetters. Cost: O(rows * columns), in vector lanes.
Seaweeds Comb(const Letters& letters, Costs costs, VectorForm form);

// Tables that share a border. Cost: O(s log s) for a border of s, plus linear.
Seaweeds SideBySide(const Seaweeds& left, const Seaweeds& right,
                    uint32_t base_size = kProductBase);
Seaweeds Stacked(const Seaweeds& top, const Seaweeds& bottom,
                 uint32_t base_size = kProductBase);

// Turns the differences between the values along the entries into those along
// the exits, whose first and last vertices are the same. Cost: nearly linear.
void PushThrough(const Seaweeds& table, absl::Span<int8_t> differences);

// The distances from one entry to every exit, and from every entry to one exit.
// A pair that no path joins gets a meaningless value. Cost: linear.
std::vector<int32_t> DistancesFrom(const Seaweeds& table, int64_t entry);
std::vector<int32_t> DistancesTo(const Seaweeds& table, int64_t exit);

// Random access to the distances in O(log n), after O(n log n) to build.
class SeaweedOracle {
 public:
  explicit SeaweedOracle(const Seaweeds& table);

  // Requires: `box` begins on the left or the top, and ends on the bottom or
  // the right.
  int64_t Distance(const Box& box) const;

 private:
  // One bit of every value, in the order left by the bits above it.
  struct Level {
    std::vector<uint64_t> bits;
    std::vector<uint32_t> ones_before;  // For each word.
    int64_t zeros = 0;

    int64_t Ones(int64_t count) const;
  };

  // How many of the first `count` sources are below `bound`.
  int64_t CountBelow(int64_t count, int64_t bound) const;

  Seaweeds shape_;
  std::vector<Level> levels_;  // A wavelet matrix, highest bit first.
};

}  // namespace stemma
