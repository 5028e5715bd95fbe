// The distances between the borders of a table, for unit and indel costs, as
// one permutation: where each seaweed that enters on the left or the top leaves
// on the bottom or the right (Tiskin; Charalampopoulos, Kociumaka and Mozes).
//
// Both borders are walked from the bottom left corner to the top right one. A
// vertex is named by the letters passed on the way.
//
// Under indel costs a letter has one seaweed. Under Levenshtein costs it has
// two: putting a common letter before each turns a substitution into half a
// match, and doubles the distance.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/kernel/kernel.h"
#include "core/model/box.h"
#include "core/model/letters.h"
#include "core/monge/dominance.h"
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
                    uint32_t base_size = 16);
Seaweeds Stacked(const Seaweeds& top, const Seaweeds& bottom,
                 uint32_t base_size = 16);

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
  Seaweeds shape_;
  DominanceSums sums_;
};

}  // namespace stemma
