// A stretch is some rows of a table and a band of their diagonals, with what is
// known of their letters. This file follows edits without reading any text.
#pragma once

#include <cstdint>
#include <vector>

#include "core/model/box.h"

namespace stemma {

struct Stretch {
  enum class Kind {
    kUnknown,
    // The diagonals in `matched` match in every row.
    kMatched,
    // So do all others of that period in the band, and the rows are so many
    // that any two seaweeds cross unless such a diagonal keeps them apart.
    kSettled,
    // The rows have the period, and so do most of the columns.
    kCrossed,
    // Every cell is combed.
    kCombed,
  };

  Kind kind = Kind::kUnknown;
  int64_t rows = 0;
  Band band;
  // The first and the last of diagonals that lie `period` apart. A single one
  // has period 0.
  Band matched;
  int64_t period = 0;
  // If it is crossed: the rows that could be combed in the same time.
  int64_t work = 0;

  // Whether its matrix can be made.
  bool surveyed() const {
    return kind != Kind::kUnknown && kind != Kind::kMatched;
  }
  bool has_matches() const {
    return kind == Kind::kMatched || kind == Kind::kSettled;
  }
  Stretch Shifted(int64_t diagonals) const;
  // The same rows under another band.
  Stretch Under(const Band& other) const;
};
using Stretches = std::vector<Stretch>;

inline Band Shift(const Band& band, int64_t diagonals) {
  return {band.low + diagonals, band.high + diagonals};
}
inline Band Hull(const Band& a, const Band& b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}
inline Band Overlap(const Band& a, const Band& b) {
  return {std::max(a.low, b.low), std::min(a.high, b.high)};
}
inline bool Covers(const Band& outer, const Band& inner) {
  return outer.low <= inner.low && inner.high <= outer.high;
}

// Appends a stretch, joining it to the last one if they are alike.
void AddStretch(const Stretch& stretch, Stretches& stretches);

// The changes of the row text or of the column text, as stretches meet them.
// Those that a change does not reach keep their cells, on other diagonals.
class StretchEdit {
 public:
  // `changes` must outlive this. `rows` is the old length of the row text.
  StretchEdit(const Changes* changes, bool of_rows, int64_t rows)
      : changes_(*changes), of_rows_(of_rows), all_rows_(rows) {}

  // For `rows` rows from `row` on, under `band`: whether a change reaches
  // them, and otherwise how far their diagonals move. Cost: O(log changes).
  bool Reaches(int64_t row, int64_t rows, const Band& band) const;
  int64_t Drift(int64_t row, const Band& band) const {
    return DriftBefore(First(row, band));
  }

  // Appends what becomes of a stretch that begins at `row`.
  void Apply(int64_t row, const Stretch& stretch, Stretches& out) const;

 private:
  using Iterator = Changes::const_iterator;

  // The first change that does not lie wholly before `row`.
  Iterator First(int64_t row, const Band& band) const;
  bool BeginsBefore(Iterator change, int64_t row, const Band& band) const;
  int64_t DriftBefore(Iterator change) const;

  const Changes& changes_;
  bool of_rows_;
  int64_t all_rows_;
};

}  // namespace stemma
