#include "core/search/block_plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stemma {

void GroupRecorder::Record(const BlockGroup& group, int64_t first,
                           absl::Span<const int64_t> costs) {
  const int64_t block = std::ssize(open_);
  for (int64_t end = first; end < first + std::ssize(costs); ++end) {
    const int64_t cost = costs[end - first];
    if (cost > limit_) continue;
    size_t& open = open_[end - group.ends.first];
    if (open == SIZE_MAX || found_[open].cost != cost ||
        found_[open].last() + block != end) {
      open = found_.size();
      found_.push_back({end, block, 0, cost});
    }
    found_[open].count += group.count;
  }
}

BlockPlan::BlockPlan(const PeriodicPair& pair, int64_t limit)
    : pair_(pair),
      period_(pair.pattern->period()),
      limit_(limit),
      block_((limit + period_) / period_ * period_),
      settling_rows_(std::min(pair.settling_rows, (limit + 1) * period_)),
      light_marks_(std::lround(2 * std::sqrt(static_cast<double>(limit)))) {
  if (pair.locked_pattern == nullptr) return;
  const std::vector<LetterStretch>& fragments = pair.locked_pattern->ranges;
  const int64_t rows = pair.pattern->size();
  const int64_t tail = TailOf(SearchBand{rows}.Gaps({fragments, {}}));
  fragments_and_tail_.assign(fragments.begin(),
                             fragments.begin() + RangesBefore(fragments, tail));
  fragments_and_tail_.push_back({tail, rows});
}

// The *tail* is the last rows of a band, as few as make a best path meet a
// diagonal of matches. An end that is out of phase pays for that there, so only
// above the tail do the marks bound the edits. It stands for the paper's locked
// prefix.
int64_t BlockPlan::TailOf(const std::vector<LetterStretch>& gaps) const {
  int64_t periods = limit_ + 1;
  for (size_t i = gaps.size(); i-- > 0;) {
    const LetterStretch& gap = gaps[i];
    const int64_t enough = std::min(settling_rows_, periods * period_);
    if (gap.size() >= enough) return gap.end - enough;
    periods -= gap.size() / period_;
  }
  return 0;
}

// An occurrence ends within the limit of a diagonal of matches (Lemma 3.4).
// The result stands for all that are a whole number of periods from it.
std::optional<Interval> BlockPlan::EndsInPhase(const SearchBand& band) const {
  const std::vector<LetterStretch> gaps = band.Gaps(Rough());
  std::optional<Interval> hull;
  int64_t periods = 0;
  for (size_t i = gaps.size(); i-- > 0;) {
    const LetterStretch& gap = gaps[i];
    const auto own =
        pair_.pattern->Phase(RangesBefore(Rough().pattern, gap.begin));
    const auto other =
        pair_.text->Phase(RangesBefore(Rough().text, gap.begin + band.low));
    if (!own || !other || gap.size() < period_) continue;
    int64_t end = band.rows + *own - *other;
    if (!hull || gap.size() >= settling_rows_) hull = {end, end};
    while (end > hull->first + period_ / 2) end -= period_;
    while (end < hull->first - period_ / 2) end += period_;
    hull = {std::min(hull->first, end), std::max(hull->last, end)};
    periods += gap.size() / period_;
    if (gap.size() >= settling_rows_ || periods > limit_) {
      return Interval{hull->first - limit_, hull->last + limit_};
    }
  }
  return std::nullopt;
}

void BlockPlan::Narrow(BlockGroup& group) const {
  const std::optional<Interval> ends =
      period_ > 3 * limit_ + 1 ? EndsInPhase(BandOf(group)) : std::nullopt;
  if (!ends || ends->last - ends->first + limit_ + 1 >= period_) {
    group.possible = {group.ends};
    return;
  }
  const auto [first, last] = group.ends;
  const int64_t offset = ((ends->last - first) % period_ + period_) % period_;
  for (const int64_t to : {first + offset, first + offset + period_}) {
    const int64_t from = to - (ends->last - ends->first);
    if (from <= last) {
      group.possible.push_back({std::max(from, first), std::min(to, last)});
    }
  }
}

BlockGroup BlockPlan::GroupAt(int64_t first, int64_t last) const {
  BlockGroup group{{first, std::min(last, first + block_ - 1)}};
  const SearchBand band = BandOf(group);
  const bool inside = IsInsideText(band);
  int64_t room = band.Room(Rough(), settling_rows_);
  BandMarks marked;
  if (pair_.locked_pattern != nullptr) {
    marked = band.Mark(*pair_.locked_pattern, *pair_.locked_text);
  }
  if (pair_.locked_pattern != nullptr && pair_.levenshtein) {
    group.marks = marked.marks;
    // Aligning both with the word costs every weight, and a change of phase.
    group.sure =
        inside && marked.least_cost + marked.marks + period_ / 2 <= limit_;
    group.light = inside && marked.marks <= light_marks_;
    // A gap with more periods than marks has one without an edit.
    const Irregularities locked{fragments_and_tail_, pair_.locked_text->ranges};
    if (marked.marks == 0) room = std::max(room, band.Room(locked, period_));
  }
  if (inside) {
    room = std::min({room, RoomInText(band), last - group.ends.last});
    group.count += room / block_;
  }
  if (marked.least_cost <= limit_) Narrow(group);
  return group;
}

std::vector<BlockGroup> BlockPlan::Groups(const Interval& ends) const {
  std::vector<BlockGroup> groups;
  for (int64_t first = ends.first; first <= ends.last;) {
    BlockGroup group = GroupAt(first, ends.last);
    first += group.count * block_;
    if (!group.possible.empty()) groups.push_back(std::move(group));
  }
  return groups;
}

Trimming BlockPlan::TrimmingOf(const BlockGroup& group) const {
  const int64_t light_rows = (light_marks_ + 1) * period_;
  if (!group.light || light_rows >= settling_rows_) {
    return {Rough(), 0, settling_rows_, settling_rows_};
  }
  const Irregularities locked{pair_.locked_pattern->ranges,
                              pair_.locked_text->ranges};
  return {locked, TailOf(BandOf(group).Gaps(locked)), light_rows,
          settling_rows_};
}

}  // namespace stemma
