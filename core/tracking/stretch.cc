#include "core/tracking/stretch.h"

#include <algorithm>

namespace stemma {
namespace {

bool SameBand(const Band& a, const Band& b) {
  return a.low == b.low && a.high == b.high;
}

// Some of a stretch's rows.
Stretch PartOf(Stretch stretch, int64_t rows) {
  if (rows == stretch.rows) return stretch;
  stretch.rows = rows;
  if (stretch.has_matches()) stretch.kind = Stretch::Kind::kMatched;
  return stretch.kind == Stretch::Kind::kCrossed
             ? Stretch{.rows = rows, .band = stretch.band}
             : stretch;
}

}  // namespace

Stretch Stretch::Shifted(int64_t diagonals) const {
  Stretch shifted = *this;
  shifted.band = Shift(band, diagonals);
  if (has_matches()) shifted.matched = Shift(matched, diagonals);
  return shifted;
}

Stretch Stretch::Under(const Band& other) const {
  return has_matches() ? Stretch{Kind::kMatched, rows, other, matched, period}
                       : Stretch{Kind::kUnknown, rows, other};
}

void AddStretch(const Stretch& stretch, Stretches& stretches) {
  using Kind = Stretch::Kind;
  if (stretch.rows <= 0) return;
  if (stretches.empty()) return stretches.push_back(stretch);
  Stretch& last = stretches.back();
  if (last.has_matches() && stretch.has_matches() &&
      SameBand(last.band, stretch.band) &&
      SameBand(last.matched, stretch.matched) &&
      last.period == stretch.period) {
    if (stretch.kind == Kind::kSettled) last.kind = Kind::kSettled;
    last.rows += stretch.rows;
  } else if (last.kind == stretch.kind &&
             (last.kind == Kind::kUnknown || last.kind == Kind::kCombed) &&
             2 * Overlap(last.band, stretch.band).width() >
                 Hull(last.band, stretch.band).width()) {
    last.band = Hull(last.band, stretch.band);
    last.rows += stretch.rows;
  } else {
    stretches.push_back(stretch);
  }
}

StretchEdit::Iterator StretchEdit::First(int64_t row, const Band& band) const {
  return std::ranges::partition_point(changes_, [&](const Box& change) {
    return of_rows_ ? change.end.from <= row && change.begin.from < row
                    : change.end.from - band.low <= row;
  });
}

// Rows that are added at the very end belong to the last stretch.
bool StretchEdit::BeginsBefore(Iterator change, int64_t row,
                               const Band& band) const {
  if (change == changes_.end()) return false;
  return of_rows_ ? change->begin.from < row || row == all_rows_
                  : change->begin.from - band.high < row;
}

int64_t StretchEdit::DriftBefore(Iterator change) const {
  if (change == changes_.begin()) return 0;
  const int64_t growth = change[-1].end.to - change[-1].end.from;
  return of_rows_ ? -growth : growth;
}

bool StretchEdit::Reaches(int64_t row, int64_t rows, const Band& band) const {
  return BeginsBefore(First(row, band), row + rows, band);
}

void StretchEdit::Apply(int64_t row, const Stretch& stretch,
                        Stretches& out) const {
  const Band& band = stretch.band;
  const int64_t end = row + stretch.rows;
  int64_t done = row;
  auto change = First(row, band);
  for (; BeginsBefore(change, end, band); ++change) {
    const int64_t drift = DriftBefore(change);
    const int64_t first =
        std::max(done, change->begin.from - (of_rows_ ? 0 : band.high));
    AddStretch(PartOf(stretch, first - done).Shifted(drift), out);
    done = std::min(end, change->end.from - (of_rows_ ? 0 : band.low));
    Stretch changed{.rows = done - first, .band = Shift(band, drift)};
    if (of_rows_) {
      changed.rows = change->begin.from < row ? 0 : change->columns();
    }
    // A few letters are unlikely to make such text repeat.
    if (stretch.kind == Stretch::Kind::kCombed &&
        change->size() < band.width() / 8) {
      changed.kind = Stretch::Kind::kCombed;
    }
    AddStretch(changed, out);
  }
  AddStretch(PartOf(stretch, end - done).Shifted(DriftBefore(change)), out);
}

}  // namespace stemma
