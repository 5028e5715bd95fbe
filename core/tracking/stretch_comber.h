// Takes seaweeds across a stretch whose letters are in memory.
//
// Where text repeats, every p-th diagonal matches throughout, and the seaweeds
// between two such diagonals can only cross each other. After a few periods all
// of them have, and more rows change nothing. The stretch has then settled, and
// crossing it, however long it is, just sorts each group of seaweeds.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/tracking/band_costs.h"

namespace stemma {

// Crosses all of `seaweeds` that no matching diagonal keeps apart. The first
// such diagonal has `first` of them below it, and the others follow at steps of
// `step` seaweeds, unless that is 0.
void SortBetweenMatches(absl::Span<uint32_t> seaweeds, int64_t first,
                        int64_t step, RunContext& ctx);

// Whether all of `seaweeds` have crossed each other.
bool HaveAllCrossed(absl::Span<const uint32_t> seaweeds);

// Where `pattern`, which is not empty, begins in `text`. Cost: linear.
std::vector<int64_t> Occurrences(absl::Span<const uint32_t> pattern,
                                 absl::Span<const uint32_t> text);

// Below, `lanes` begin with the lane below the band.
class StretchComber {
 public:
  // `letters.from` are the rows. The pointers must outlive this.
  StretchComber(Letters letters, const Band& band, const BandCosts* costs,
                RunContext* ctx);
  StretchComber(const StretchComber&) = delete;
  StretchComber& operator=(const StretchComber&) = delete;

  // Cost: the rows times the band's width.
  void CombAll(absl::Span<uint32_t> lanes);

  // The same for rows that have `period`. Runs of columns that repeat the same
  // word are crossed by sorting, so an edit of the column text costs about as
  // little as one of the rows.
  // Cost: the band's width, for each run and each column outside the runs.
  void CombAroundRuns(int64_t period, absl::Span<uint32_t> lanes);
  // The rows that CombAll takes in the time of that.
  int64_t WorkAroundRuns(int64_t period);

 private:
  // Columns [begin, end), which match the rows on diagonal `matched`.
  struct Run {
    int64_t begin = 0;
    int64_t end = 0;
    int64_t matched = 0;
  };
  struct Runs {
    int64_t settling_rows = 0;  // From any row on.
    std::vector<Run> runs;
  };

  std::optional<int64_t> SettlingRows(int64_t period);
  Runs FindRuns(int64_t period);
  // The cells of columns [begin, end) on `diagonals`.
  void CombColumns(int64_t begin, int64_t end, const Band& diagonals,
                   absl::Span<uint32_t> lanes);
  void Comb(const BandCells& cells, absl::Span<uint32_t> lanes);

  const Letters letters_;
  const Band band_;
  RunContext& ctx_;
  std::vector<uint16_t> kinds_;
  const CellGains gains_;
};

}  // namespace stemma
