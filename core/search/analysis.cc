#include "core/search/analysis.h"

#include <algorithm>

#include "core/model/periods.h"
#include "core/search/periodic_letters.h"

namespace stemma {
namespace {

// Grows a part until it has two witnesses for each `unit` letters, since one
// edit can make two. Returns whether it got there.
bool Grow(absl::Span<const uint32_t> pattern, int64_t unit, bool leftward,
          PatternPart& part, int64_t& witnesses) {
  for (int64_t clear = 0;
       leftward ? part.begin > 0 : part.end < std::ssize(pattern); --clear) {
    const int64_t at = leftward ? --part.begin : part.end++ - part.period;
    if (clear > 0 || pattern[at] == pattern[at + part.period]) continue;
    clear = part.period + 1;
    if (++witnesses * unit >= 2 * (part.end - part.begin)) return true;
  }
  return false;
}

}  // namespace

PatternShape Analyze(absl::Span<const uint32_t> pattern, int64_t edits,
                     const SearchTuning& tuning) {
  using Kind = PatternShape::Kind;
  const int64_t length = std::ssize(pattern);
  edits = std::max<int64_t>(1, edits);
  const int64_t unit = length / 8 / edits;
  if (unit < tuning.least_break_letters) return {};
  PatternShape breaks{Kind::kBreaks};
  PatternShape regions{Kind::kRegions};
  int64_t in_regions = 0;
  for (int64_t at = 0; at + unit <= length;) {
    PatternPart part{at, at + unit, ShortestPeriod(pattern.subspan(at, unit))};
    int64_t witnesses = 0;
    if (part.period * tuning.break_periods > unit) {
      breaks.parts.push_back({part.begin, part.end});
      if (std::ssize(breaks.parts) == 2 * edits) return breaks;
    } else if (Grow(pattern, unit, /*leftward=*/false, part, witnesses)) {
      regions.parts.push_back(part);
      in_regions += part.end - part.begin;
      if (8 * in_regions >= 3 * length) return regions;
    } else {
      const bool strays =
          Grow(pattern, unit, /*leftward=*/true, part, witnesses);
      return {strays ? Kind::kRegions : Kind::kPeriodic, {part}};
    }
    at = part.end;
  }
  return {};
}

int64_t FindLoosePeriod(absl::Span<const uint32_t> pattern, int64_t edits,
                        const SearchTuning& tuning) {
  constexpr int64_t kSamples = 8;
  const int64_t length = std::ssize(pattern);
  std::vector<int64_t> tried;
  for (int64_t size = std::min(tuning.least_break_letters, length / 2);
       size > 0 && size <= length / 2; size *= 2) {
    for (int64_t at = 0; at + size <= length;
         at += std::max(size, length / kSamples)) {
      const int64_t period = ShortestPeriod(pattern.subspan(at, size));
      if (2 * period > size ||
          std::find(tried.begin(), tried.end(), period) != tried.end()) {
        continue;
      }
      tried.push_back(period);
      const int64_t witnesses = PeriodicLetters(pattern, period).witnesses();
      if (witnesses <= 4 * (edits + 1) && 2 * witnesses * period <= length) {
        return period;
      }
    }
  }
  return 0;
}

}  // namespace stemma
