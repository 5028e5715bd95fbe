#include "core/plan/weighted_locate.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {

absl::StatusOr<Location> FindWeightedFit(SymbolPair& pair, RunContext& ctx) {
  const Box box = pair.whole();
  ASSIGN_OR_RETURN(const WeightedLetters letters,
                   ExpandWeighted(pair, box, ctx));
  // Passing a letter of the text costs its potential, which is then taken back.
  WeightedSweep sweep = WeightedSweep::Everywhere(box, /*backward=*/false);
  std::vector<int64_t>& passed = sweep.start;
  for (const uint32_t letter : letters.to) {
    passed.push_back(passed.back() + letters.Potential(letter));
  }
  ASSIGN_OR_RETURN(CostRow by_end, SweepToEnd(letters, sweep, ctx));
  std::vector<int64_t>& values = by_end.costs;
  for (size_t j = 0; j < values.size(); ++j) values[j] -= passed[j];
  auto best = std::min_element(values.begin(), values.end());
  const int64_t least = *best;
  // Further on, a tie is another occurrence and no longer this one.
  const int64_t edits = (std::abs(least) + letters.weights().least_gap() - 1) /
                        letters.weights().least_gap();
  for (int64_t extra = 0; extra < std::min(edits, box.rows()) &&
                          best + 1 != values.end() && best[1] == least;
       ++extra) {
    ++best;
  }
  Location location{.end = best - values.begin()};
  for (const uint32_t letter : letters.from) {
    location.potential += letters.Potential(letter);
  }

  for (int64_t length = 2 * box.rows() + 1;; length *= 4) {
    const int64_t earliest = std::max<int64_t>(0, location.end - length);
    ASSIGN_OR_RETURN(const CostRow by_start,
                     SweepToEnd(letters,
                                WeightedSweep::Everywhere(
                                    {{0, earliest}, {box.rows(), location.end}},
                                    /*backward=*/true),
                                ctx));
    for (int64_t begin = earliest; begin <= location.end; ++begin) {
      if (by_start.At(begin) - passed[location.end] + passed[begin] == least) {
        location.begin = begin;
        location.distance = by_start.At(begin);
        location.potential += passed[location.end] - passed[begin];
        return location;
      }
    }
    if (earliest == 0) return kInternal("the best fit was lost");
  }
}

}  // namespace stemma
