#include "core/tracking/stretch_comber.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>

#include "core/tracking/stretch.h"

namespace stemma {
namespace {

// Most groups are in order but for a few seaweeds that the last edit moved.
// Returns the work, in steps of one seaweed.
int64_t SortGroup(absl::Span<uint32_t> group) {
  constexpr int64_t kMovesEach = 8;
  int64_t moves = 0;
  for (size_t i = 1; i < group.size(); ++i) {
    const uint32_t seaweed = group[i];
    size_t at = i;
    for (; at > 0 && group[at - 1] < seaweed; --at) group[at] = group[at - 1];
    group[at] = seaweed;
    moves += static_cast<int64_t>(i - at);
    if (moves <= kMovesEach * std::ssize(group)) continue;
    std::ranges::sort(group, std::greater());
    return std::ssize(group) *
           static_cast<int64_t>(std::bit_width(group.size())) / 4;
  }
  return std::ssize(group);
}

// How far `value` lies above a multiple of `period`.
int64_t PhaseOf(int64_t value, int64_t period) {
  return (value % period + period) % period;
}

}  // namespace

void SortBetweenMatches(absl::Span<uint32_t> seaweeds, int64_t first,
                        int64_t step, RunContext& ctx) {
  const int64_t size = std::ssize(seaweeds);
  int64_t work = 0;
  for (int64_t begin = 0, end = first; begin < size;
       begin = end, end += step == 0 ? size : step) {
    work += SortGroup(seaweeds.subspan(begin, end - begin));
  }
  ctx.Count(&TrackingWork::seaweeds_pushed, work);
}

bool HaveAllCrossed(absl::Span<const uint32_t> seaweeds) {
  return std::ranges::is_sorted(seaweeds, std::greater());
}

std::vector<int64_t> Occurrences(absl::Span<const uint32_t> pattern,
                                 absl::Span<const uint32_t> text) {
  std::vector<size_t> border(pattern.size());
  const auto extend = [&](size_t length, uint32_t letter) {
    while (length > 0 && letter != pattern[length]) length = border[length - 1];
    return letter == pattern[length] ? length + 1 : 0;
  };
  for (size_t i = 1; i < pattern.size(); ++i) {
    border[i] = extend(border[i - 1], pattern[i]);
  }
  std::vector<int64_t> found;
  for (size_t i = 0, length = 0; i < text.size(); ++i) {
    length = extend(length, text[i]);
    if (length < pattern.size()) continue;
    found.push_back(static_cast<int64_t>(i + 1 - length));
    length = border.back();
  }
  return found;
}

StretchComber::StretchComber(Letters letters, const Band& band,
                             const BandCosts* costs, RunContext* ctx)
    : letters_(std::move(letters)),
      band_(band),
      ctx_(*ctx),
      gains_(costs->GainsFor(letters_, kinds_)) {}

void StretchComber::Comb(const BandCells& cells, absl::Span<uint32_t> lanes) {
  ctx_.Count(&MatrixWork::combed_cells,
             CombBand(cells, gains_, lanes, ctx_.form()));
}

void StretchComber::CombColumns(int64_t begin, int64_t end,
                                const Band& diagonals,
                                absl::Span<uint32_t> lanes) {
  const Band band = Overlap(band_, diagonals);
  if (band.width() <= 0) return;
  Comb({letters_.from,
        absl::MakeConstSpan(letters_.to).subspan(begin, end - begin),
        Shift(band, -begin)},
       lanes.subspan((band.low - band_.low) * gains_.match));
}

void StretchComber::CombAll(absl::Span<uint32_t> lanes) {
  CombColumns(0, std::ssize(letters_.to), band_, lanes);
}

// The rows against themselves have one group between diagonals 0 and `period`.
std::optional<int64_t> StretchComber::SettlingRows(int64_t period) {
  const absl::Span<const uint32_t> rows = letters_.from;
  std::vector<uint32_t> lanes((period + 2) * gains_.match);
  std::iota(lanes.begin(), lanes.end(), 0);
  for (int64_t done = 0, step = period;
       done + step + period <= std::ssize(rows) / 2; step = done) {
    Comb({rows.subspan(done, step), rows.subspan(done), {0, period}},
         absl::MakeSpan(lanes));
    done += step;
    if (HaveAllCrossed(absl::MakeSpan(lanes).subspan(gains_.match,
                                                     period * gains_.match))) {
      return done + period;
    }
  }
  return std::nullopt;
}

StretchComber::Runs StretchComber::FindRuns(int64_t period) {
  const std::optional<int64_t> settling = SettlingRows(period);
  if (!settling) return {};
  const absl::Span<const uint32_t> columns = letters_.to;
  const auto word = absl::MakeConstSpan(letters_.from).first(period);
  const int64_t least =
      std::max(ctx_.tuning().band_tree.sorted_rows, *settling + 2 * period);
  Runs found{*settling};
  for (int64_t begin = 0; begin + least <= std::ssize(columns);) {
    int64_t end = begin + period;
    while (end < std::ssize(columns) && columns[end] == columns[end - period]) {
      ++end;
    }
    const std::vector<int64_t> starts =
        end - begin < least
            ? std::vector<int64_t>()
            : Occurrences(word, columns.subspan(begin, 2 * period));
    if (!starts.empty()) found.runs.push_back({begin, end, begin + starts[0]});
    begin = starts.empty() ? end - period + 1 : end;
  }
  return found;
}

int64_t StretchComber::WorkAroundRuns(int64_t period) {
  const auto [settling, runs] = FindRuns(period);
  const int64_t rows = std::ssize(letters_.from);
  if (runs.empty()) return rows;
  int64_t columns = std::ssize(letters_.to);
  for (const Run& run : runs) columns -= run.end - run.begin;
  const int64_t corners = std::ssize(runs) * 2 * settling * settling;
  return std::ssize(runs) * ctx_.tuning().band_tree.sorted_rows / 2 +
         (columns * std::min(rows, band_.width()) + corners) / band_.width();
}

void StretchComber::CombAroundRuns(int64_t period, absl::Span<uint32_t> lanes) {
  const auto [settling, runs] = FindRuns(period);
  int64_t done = 0;
  for (const Run& run : runs) {
    // Between these two matching diagonals, each group has rows enough in the
    // run. Those beyond them, in its corners, are combed.
    int64_t low = run.begin - std::ssize(letters_.from) + settling;
    low += PhaseOf(run.matched - low, period);
    int64_t high = run.end - settling;
    high -= PhaseOf(high - run.matched, period);
    // Lane d lies above diagonal d.
    const Band sorted = Overlap({low, high - 1}, {band_.low - 1, band_.high});
    if (sorted.width() <= 0) continue;
    CombColumns(done, run.begin, band_, lanes);
    CombColumns(run.begin, run.end, {band_.low, low}, lanes);
    CombColumns(run.begin, run.end, {high, band_.high}, lanes);
    SortBetweenMatches(
        lanes.subspan((sorted.low - band_.low + 1) * gains_.match,
                      sorted.width() * gains_.match),
        PhaseOf(run.matched - sorted.low, period) * gains_.match,
        period * gains_.match, ctx_);
    done = run.end;
  }
  CombColumns(done, std::ssize(letters_.to), band_, lanes);
}

}  // namespace stemma
