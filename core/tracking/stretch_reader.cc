#include "core/tracking/stretch_reader.h"

#include <algorithm>
#include <numeric>

#include "core/base/status.h"
#include "core/model/periods.h"
#include "core/tracking/work_time.h"

namespace stemma {
namespace {

// `rest` with the diagonals at `starts`, counted from `origin`, if they are one
// alone or all those of a period in the band.
std::optional<Stretch> MatchedAt(const std::vector<int64_t>& starts,
                                 int64_t origin, Stretch rest) {
  rest.kind = Stretch::Kind::kMatched;
  rest.matched = {origin + starts.front(), origin + starts.back()};
  if (starts.size() == 1) return rest;
  rest.period = starts[1] - starts[0];
  for (size_t i = 2; i < starts.size(); ++i) {
    if (starts[i] - starts[i - 1] != rest.period) return std::nullopt;
  }
  if (rest.matched.low - rest.period >= rest.band.low ||
      rest.matched.high + rest.period <= rest.band.high) {
    return std::nullopt;
  }
  return rest;
}

}  // namespace

Box StretchReader::BoxOf(int64_t row, int64_t rows, const Band& band) const {
  return {
      {row, std::clamp<int64_t>(row + band.low, 0, size_.to)},
      {row + rows, std::clamp<int64_t>(row + rows + band.high, 0, size_.to)}};
}

absl::StatusOr<Letters> StretchReader::Read(const Box& box) {
  ASSIGN_OR_RETURN(BoxLetters letters, ReadBox(source_, texts_, box, ctx_));
  return letters.pair.Expand(letters.box);
}

absl::StatusOr<std::unique_ptr<StretchComber>> StretchReader::ComberOf(
    int64_t row, int64_t rows, const Band& band) {
  const Box box = BoxOf(row, rows, band);
  ASSIGN_OR_RETURN(Letters letters, Read(box));
  return std::make_unique<StretchComber>(
      std::move(letters), Shift(band, row - box.begin.to), &costs_, &ctx_);
}

absl::Status StretchReader::Cross(int64_t row, const Stretch& stretch,
                                  absl::Span<uint32_t> lanes) {
  if (stretch.kind == Stretch::Kind::kSettled) {
    SortBetweenMatches(
        lanes, (stretch.matched.low - stretch.band.low + 1) * costs_.per_lane(),
        stretch.period * costs_.per_lane(), ctx_);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const auto comber,
                   ComberOf(row, stretch.rows, stretch.band));
  if (stretch.kind == Stretch::Kind::kCrossed) {
    comber->CombAroundRuns(stretch.period, lanes);
  } else {
    comber->CombAll(lanes);
  }
  return ctx_.Tick();
}

absl::StatusOr<bool> StretchReader::ColumnsRepeat(int64_t begin, int64_t end,
                                                  int64_t period) {
  if (end - begin <= period) return true;
  if (begin < 0 || end > size_.to) return false;
  ASSIGN_OR_RETURN(const Letters letters, Read({{0, begin}, {0, end}}));
  return std::equal(letters.to.begin() + period, letters.to.end(),
                    letters.to.begin());
}

StretchReader::MaybeStretch StretchReader::Rematch(int64_t row,
                                                   Stretch stretch) {
  const Band old = stretch.matched;
  const int64_t period = stretch.period;
  if (Overlap(old, stretch.band).width() <= 0 || stretch.rows < period) {
    return std::nullopt;
  }
  if (period == 0) return stretch;
  // The least and the greatest in the band, whichever way they lie from `old`.
  const int64_t low =
      old.high - (old.high - stretch.band.low) / period * period;
  const int64_t high =
      old.low + (stretch.band.high - old.low) / period * period;
  if (low >= high) return std::nullopt;
  stretch.matched = {low, high};
  const int64_t end = row + stretch.rows;
  ASSIGN_OR_RETURN(const bool before,
                   ColumnsRepeat(row + low, row + old.low + period, period));
  ASSIGN_OR_RETURN(const bool after,
                   ColumnsRepeat(end + old.high - period, end + high, period));
  return before && after ? std::optional(stretch) : std::nullopt;
}

int64_t StretchReader::TrialRows(const Stretch& stretch) const {
  constexpr int64_t kWidths = 8;
  constexpr int64_t kVectorCells = 64;
  const int64_t width = stretch.band.width();
  const int64_t group = stretch.period == 0 ? width : stretch.period;
  // The groups at the band's edges may not repeat in the first and last period.
  const int64_t rows = stretch.rows - 2 * stretch.period;
  if (stretch.rows < tuning().sorted_rows || rows < 2 * group) return 0;
  return std::min(rows, kWidths * width * (1 + width / (group + kVectorCells)));
}

// All groups of a period meet the same letters, so one stands for them.
absl::StatusOr<bool> StretchReader::Settles(int64_t row,
                                            const Stretch& stretch) {
  const int64_t per_lane = costs_.per_lane();
  const int64_t first = stretch.matched.low;
  const Band band =
      stretch.period == 0 ? stretch.band : Band{first, first + stretch.period};
  std::vector<uint32_t> seaweeds(costs_.Seaweeds(band));
  std::iota(seaweeds.begin(), seaweeds.end(), 0);
  const auto lanes = absl::MakeSpan(seaweeds);
  const size_t below = (first - band.low + 1) * per_lane;
  const size_t above =
      stretch.period == 0 ? lanes.size() - below : stretch.period * per_lane;
  const int64_t most = TrialRows(stretch);
  for (int64_t done = 0; done < most;) {
    constexpr int64_t kLeastRows = 32;
    const int64_t rows = std::min(
        most - done, std::max({kLeastRows, band.width() / 2, done / 2}));
    ASSIGN_OR_RETURN(const auto comber,
                     ComberOf(row + stretch.period + done, rows, band));
    comber->CombAll(lanes);
    if (HaveAllCrossed(lanes.first(below)) &&
        HaveAllCrossed(lanes.subspan(below, above))) {
      return true;
    }
    done += rows;
    RETURN_IF_ERROR(ctx_.Tick());
  }
  return false;
}

absl::Status StretchReader::Survey(int64_t row, const Stretch& stretch,
                                   double most_ns, Stretches& out) {
  if (stretch.surveyed() || SpentNs(ctx_) > most_ns) {
    AddStretch(stretch, out);
    return absl::OkStatus();
  }
  if (stretch.kind == Stretch::Kind::kMatched) {
    ASSIGN_OR_RETURN(std::optional<Stretch> matched, Rematch(row, stretch));
    ASSIGN_OR_RETURN(const bool settles,
                     matched ? Settles(row, *matched) : false);
    if (settles) {
      matched->kind = Stretch::Kind::kSettled;
      AddStretch(*matched, out);
      return absl::OkStatus();
    }
  }
  return Discover(row, {.rows = stretch.rows, .band = stretch.band}, most_ns,
                  out);
}

absl::Status StretchReader::Discover(int64_t row, Stretch rest, double most_ns,
                                     Stretches& out) {
  const Box box = BoxOf(row, rest.rows, rest.band);
  ASSIGN_OR_RETURN(const BoxLetters letters,
                   ReadBox(source_, texts_, box, ctx_));
  StretchMatches matches(letters, box, &ctx_);
  const auto take = [&](const Stretch& part) {
    AddStretch(part, out);
    row += part.rows;
    rest.rows -= part.rows;
  };
  // An edit that restores the text leaves no trace.
  if (!out.empty() && out.back().kind == Stretch::Kind::kSettled &&
      Covers(out.back().band, rest.band) &&
      Covers(rest.band, out.back().band)) {
    Stretch more = out.back();
    more.rows = rest.rows;
    ASSIGN_OR_RETURN(more.rows, matches.RowsOf(row, more));
    take(more);
  }
  // Where nothing is found, ever more rows are combed before the next probe.
  const int64_t most_skipped = rest.band.width() / 2 + tuning().sorted_rows;
  for (int64_t skipped = 1;
       rest.rows >= tuning().sorted_rows && SpentNs(ctx_) <= most_ns;) {
    RETURN_IF_ERROR(ctx_.Tick());
    ASSIGN_OR_RETURN(const std::optional<Stretch> found,
                     Probe(row, rest, matches));
    take(found.value_or(Stretch{Stretch::Kind::kCombed,
                                std::min(skipped, rest.rows), rest.band}));
    skipped = found ? 1 : std::min(2 * skipped, most_skipped);
  }
  if (rest.rows < tuning().sorted_rows) rest.kind = Stretch::Kind::kCombed;
  AddStretch(rest, out);
  return absl::OkStatus();
}

StretchReader::MaybeStretch StretchReader::Probe(int64_t row,
                                                 const Stretch& rest,
                                                 StretchMatches& matches) {
  constexpr int64_t kGrowth = 8;
  // The occurrences of this many rows are always evenly spaced.
  const int64_t most = std::min(rest.rows, 2 * rest.band.width());
  for (int64_t rows = std::min(most, tuning().probe_letters);;
       rows = std::min(most, rows * kGrowth)) {
    const Box box = BoxOf(row, rows, rest.band);
    ASSIGN_OR_RETURN(const Letters letters, Read(box));
    ctx_.Count(&CommonWork::bytes_hashed, box.size());
    const std::vector<int64_t> starts = Occurrences(letters.from, letters.to);
    if (starts.empty()) return std::nullopt;
    if (const auto matched = MatchedAt(starts, box.begin.to - row, rest)) {
      MaybeStretch found = AsSettled(row, *matched, matches);
      if (!found.ok() || *found || starts.size() == 1) return found;
    }
    if (const int64_t period = ShortestPeriod(letters.from);
        2 * period <= rows) {
      MaybeStretch found = AsCrossed(row, rest, period, matches);
      if (!found.ok() || *found) return found;
    }
    if (rows == most) return std::nullopt;
  }
}

StretchReader::MaybeStretch StretchReader::AsSettled(int64_t row, Stretch rest,
                                                     StretchMatches& matches) {
  ASSIGN_OR_RETURN(rest.rows, matches.RowsOf(row, rest));
  const int64_t tried = TrialRows(rest);
  if (tried == 0) return std::nullopt;
  ASSIGN_OR_RETURN(const bool settles, Settles(row, rest));
  if (!settles) return Stretch{Stretch::Kind::kCombed, tried, rest.band};
  rest.kind = Stretch::Kind::kSettled;
  return rest;
}

StretchReader::MaybeStretch StretchReader::AsCrossed(int64_t row,
                                                     const Stretch& rest,
                                                     int64_t period,
                                                     StretchMatches& matches) {
  // A column lies in the band for as many rows as the band is wide.
  Stretch crossed{
      Stretch::Kind::kCrossed,
      std::min(rest.rows, rest.band.width() + period + tuning().probe_letters),
      rest.band,
      {},
      period};
  ASSIGN_OR_RETURN(crossed.rows,
                   matches.PeriodicRows(row, period, crossed.rows));
  if (crossed.rows < std::max(tuning().sorted_rows, 2 * period)) {
    return std::nullopt;
  }
  ASSIGN_OR_RETURN(const auto comber, ComberOf(row, crossed.rows, rest.band));
  crossed.work = comber->WorkAroundRuns(period);
  return crossed.work < crossed.rows ? std::optional(crossed) : std::nullopt;
}

}  // namespace stemma
