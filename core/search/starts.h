#pragma once

#include <cstdint>
#include <vector>

namespace stemma {

// Whether a search gives each position's cost. Without, it gives some cost that
// is within the limit, and need not look closely where that is sure to hold.
enum class SearchGoal { kCosts, kPositions };

// `count` positions, `step` apart, whose best occurrences cost the same.
struct Progression {
  int64_t first = 0;
  int64_t step = 1;
  int64_t count = 1;
  int64_t cost = 0;

  int64_t last() const { return first + (count - 1) * step; }
};

// In no order, and with no position twice.
using Progressions = std::vector<Progression>;

// Positions `first` to `last`, both included.
struct Interval {
  int64_t first = 0;
  int64_t last = 0;
};

// A part of the pattern that occurs somewhere votes for the places where the
// whole could then be. Its weight is the fewest edits that would spoil it.
struct Vote {
  Interval places;
  int64_t weight = 1;
};

// The places within `range` that have votes of weight `needed`, in order.
// Intervals closer than `apart` are joined. Cost: that of sorting the votes.
std::vector<Interval> Elect(const std::vector<Vote>& votes, int64_t needed,
                            const Interval& range, int64_t apart);

// Disjoint intervals, in order, that hold every place within `radius` of one of
// `positions`. Cost: that of sorting the progressions, or the positions of
// those whose step is over twice the radius.
std::vector<Interval> PlacesNear(const Progressions& positions, int64_t radius);

// Adds one position, to the last progression if it continues it.
void AddPosition(int64_t position, int64_t cost, Progressions& progressions);

}  // namespace stemma
