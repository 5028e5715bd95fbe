#include "core/search/search_band.h"

#include <algorithm>

namespace stemma {

std::vector<LetterStretch> SearchBand::Gaps(
    const Irregularities& ranges) const {
  std::vector<LetterStretch> gaps;
  int64_t own = 0;
  int64_t other = RangesBefore(ranges.text, low);
  for (int64_t done = 0; done < rows;) {
    LetterStretch next{rows, rows};
    if (own < std::ssize(ranges.pattern)) next = ranges.pattern[own];
    if (other < std::ssize(ranges.text) &&
        RowsOfText(ranges.text[other]).begin < next.begin) {
      next = RowsOfText(ranges.text[other++]);
    } else {
      ++own;
    }
    if (next.begin > done) gaps.push_back({done, next.begin});
    done = std::max(done, next.end);
  }
  return gaps;
}

int64_t SearchBand::Room(const Irregularities& ranges,
                         int64_t least_gap) const {
  int64_t room = INT64_MAX;
  const auto* below = ranges.pattern.begin();
  for (const LetterStretch& range :
       ranges.text.subspan(RangesBefore(ranges.text, low))) {
    const auto [begin, end] = RowsOfText(range);
    if (begin >= rows) return std::min(room, begin - rows);
    while (below != ranges.pattern.end() && below->end <= begin) ++below;
    const int64_t next = below == ranges.pattern.end() ? rows : below->begin;
    const int64_t last = below == ranges.pattern.begin() ? 0 : (below - 1)->end;
    room = std::min(room, begin - last - least_gap);
    if (next - end < least_gap || room <= 0) return 0;
  }
  return room;
}

// By the triangle inequality, a fragment costs at least its weight less that of
// the fragments near it. Of two that are near, at most one has any weight left,
// so no edit is counted twice (Lemma 6.8).
BandMarks SearchBand::Mark(const LockedFragments& pattern,
                           const LockedFragments& text) const {
  BandMarks result;
  const auto add = [&](int64_t weight, int64_t near) {
    result.marks += std::min(weight, near);
    result.least_cost += weight - std::min(weight, near);
  };
  const int64_t top = RangesBefore(text.ranges, low);
  int64_t first = top;
  int64_t end = top;
  const auto text_rows = [&](int64_t i) {
    return i < std::ssize(text.ranges) ? RowsOfText(text.ranges[i])
                                       : LetterStretch{INT64_MAX, INT64_MAX};
  };
  const int64_t own = std::ssize(pattern.ranges);
  for (int64_t i = 0; i < own; ++i) {
    while (text_rows(first).end <= pattern.ranges[i].begin) ++first;
    while (text_rows(end).begin < pattern.ranges[i].end) ++end;
    add(pattern.WeightOf(i, i + 1), text.WeightOf(first, end));
  }
  first = end = 0;
  for (int64_t i = top; text_rows(i).begin < rows; ++i) {
    const LetterStretch range = text_rows(i);
    while (first < own && pattern.ranges[first].end <= range.begin) ++first;
    while (end < own && pattern.ranges[end].begin < range.end) ++end;
    const bool may_be_missed = range.begin < 0 || range.end > rows;
    add(text.WeightOf(i, i + 1),
        may_be_missed ? INT64_MAX : pattern.WeightOf(first, end));
  }
  return result;
}

}  // namespace stemma
