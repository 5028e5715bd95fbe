#include "core/search/weighted_blocks.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {
namespace {

// `range` of `letters`, without `spare` moved right by `shift`.
std::vector<uint32_t> WithoutSpare(const std::vector<uint32_t>& letters,
                                   LetterStretch range,
                                   const std::vector<LetterStretch>& spare,
                                   int64_t shift) {
  std::vector<uint32_t> kept;
  for (const auto& [begin, end] : spare) {
    kept.insert(kept.end(), letters.begin() + range.begin,
                letters.begin() + begin + shift);
    range.begin = end + shift;
  }
  kept.insert(kept.end(), letters.begin() + range.begin,
              letters.begin() + range.end);
  return kept;
}

}  // namespace

WeightedBlocks::WeightedBlocks(const PeriodicPair& pair, int64_t edits,
                               const Interval& ends,
                               const WeightedLetters* letters, int64_t offset,
                               RunContext* ctx)
    : ctx_(*ctx),
      plan_(pair, edits),
      letters_(*letters),
      offset_(offset),
      groups_(plan_.Groups(ends)) {
  for (const BlockGroup& group : groups_) {
    int64_t rows = pair.pattern->size();
    for (const LetterStretch& spare : SpareRows(group)) rows -= spare.size();
    forecast_ns_ += WeightedSweepNanoseconds(rows, plan_.width(), ctx_);
  }
}

std::vector<LetterStretch> WeightedBlocks::SpareRows(
    const BlockGroup& group) const {
  const Trimming trimming = plan_.TrimmingOf(group);
  const int64_t period = plan_.pair().pattern->period();
  std::vector<LetterStretch> spare;
  for (const LetterStretch& gap : plan_.BandOf(group).Gaps(trimming.ranges)) {
    const int64_t periods = (gap.size() - trimming.rows_below) / period;
    if (periods > 0) spare.push_back({gap.begin, gap.begin + periods * period});
  }
  return spare;
}

absl::StatusOr<std::vector<int64_t>> WeightedBlocks::EndCosts(
    const BlockGroup& group) const {
  const std::vector<LetterStretch> spare = SpareRows(group);
  const SearchBand band = plan_.BandOf(group);
  const int64_t edits = plan_.limit();
  // The text is cut on a diagonal of the band that begins inside it.
  const LetterStretch columns{offset_ + std::max<int64_t>(0, band.low),
                              offset_ + group.ends.last};
  const WeightedLetters trimmed(
      {WithoutSpare(letters_.from, {0, band.rows}, spare, 0),
       WithoutSpare(letters_.to, columns, spare,
                    offset_ + group.ends.first - band.rows + edits),
       letters_.alphabet, letters_.renumbered},
      &letters_.weights());
  const Box box = trimmed.whole();
  const int64_t count = group.ends.last - group.ends.first + 1;
  WeightedSweep sweep = WeightedSweep::Everywhere(box, /*backward=*/false);
  sweep.start.resize(box.columns() + 1);
  sweep.band = {box.shift() - count - edits, box.shift() + edits};
  ASSIGN_OR_RETURN(const CostRow row, SweepToEnd(trimmed, sweep, ctx_));
  std::vector<int64_t> costs(count, kNoLimit);
  const int64_t first = box.columns() + 1 - count;
  for (int64_t end = std::max(first, row.first); end < row.end(); ++end) {
    costs[end - first] = row.At(end);
  }
  return costs;
}

absl::Status WeightedBlocks::Solve(Progressions& found) const {
  GroupRecorder recorder(plan_.block(), ctx_.options().max, &found);
  for (const BlockGroup& group : groups_) {
    RETURN_IF_ERROR(ctx_.Tick());
    ASSIGN_OR_RETURN(const std::vector<int64_t> costs, EndCosts(group));
    recorder.Record(group, group.ends.first, costs);
  }
  return absl::OkStatus();
}

}  // namespace stemma
