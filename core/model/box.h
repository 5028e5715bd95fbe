// Rectangles of the edit-distance table. Its rows are the letters of `from`
// and its columns those of `to`; a cell's diagonal is its column less its row.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <vector>

namespace stemma {

enum class Costs {
  kLevenshtein,  // An insertion, a deletion or a substitution costs 1.
  kIndel,        // There are no substitutions.
};

struct Cell {
  int64_t from = 0;
  int64_t to = 0;

  friend bool operator==(const Cell&, const Cell&) = default;
  friend Cell operator+(const Cell& a, const Cell& b) {
    return {a.from + b.from, a.to + b.to};
  }
  friend Cell operator-(const Cell& a, const Cell& b) {
    return {a.from - b.from, a.to - b.to};
  }
};

// from[begin.from, end.from) against to[begin.to, end.to).
struct Box {
  Cell begin;
  Cell end;

  int64_t rows() const { return end.from - begin.from; }
  int64_t columns() const { return end.to - begin.to; }
  int64_t size() const { return rows() + columns(); }
  // The diagonal of the end, counted from that of the beginning.
  int64_t shift() const { return columns() - rows(); }

  // Bounds on the distance that the lengths alone give.
  int64_t MinCost() const { return std::abs(shift()); }
  int64_t MaxCost(Costs costs) const {
    return costs == Costs::kIndel ? size() : std::max(rows(), columns());
  }

  // The same with the two texts exchanged.
  Box Flipped() const { return {{begin.to, begin.from}, {end.to, end.from}}; }

  Box Until(const Cell& cell) const { return {begin, cell}; }
  Box From(const Cell& cell) const { return {cell, end}; }

  friend bool operator==(const Box&, const Box&) = default;
};

// An alignment, as the places where it changes `from`: in order, and with equal
// text between them. It costs the sum of their MaxCost.
using Changes = std::vector<Box>;

// Appends a change, joining it to the last one if they touch.
inline void AddChange(const Box& change, Changes& changes) {
  if (change.size() == 0) return;
  if (!changes.empty() && changes.back().end == change.begin) {
    changes.back().end = change.end;
  } else {
    changes.push_back(change);
  }
}

// Appends changes whose positions count from `origin`.
inline void AddShifted(const Changes& local, const Cell& origin,
                       Changes& changes) {
  for (const Box& change : local) {
    AddChange({origin + change.begin, origin + change.end}, changes);
  }
}

// What is known of a distance.
struct Bounds {
  int64_t lower = 0;
  int64_t upper = 0;
};

// A cell on an optimal alignment, and the cost of reaching it.
struct Split {
  Cell cell;
  int64_t cost_before = 0;
};

// A box that an optimal alignment crosses from corner to corner, and its cost.
struct Segment {
  Box box;
  int64_t cost = 0;
};

// Diagonals `low` to `high`, both included.
struct Band {
  int64_t low = 0;
  int64_t high = 0;

  int64_t width() const { return high - low + 1; }
};

// The diagonals, counted from the beginning's, that an alignment of cost at
// most `bound` can reach. Requires: bound >= box.MinCost().
inline Band BandOf(const Box& box, int64_t bound) {
  const int64_t slack = (bound - box.MinCost()) / 2;
  return {std::min<int64_t>(0, box.shift()) - slack,
          std::max<int64_t>(0, box.shift()) + slack};
}

}  // namespace stemma
