// The diagonals of a search's table that one block of ends can use, and what
// the irregular places of the pattern and the text do to its rows.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/search/locked_fragments.h"
#include "core/search/periodic_letters.h"

namespace stemma {

// The rough ranges of both, or their locked fragments.
struct Irregularities {
  absl::Span<const LetterStretch> pattern;
  absl::Span<const LetterStretch> text;
};

// What the locked fragments say of the occurrences in a band (Charalampopoulos,
// Kociumaka and Wellnitz, §5.2). Each costs its weight, unless it may be
// aligned with a fragment of the other text. The weight that may be saved so is
// the band's *marks*.
struct BandMarks {
  int64_t least_cost = 0;
  // A best path between two diagonals of matches has at most this many edits
  // outside the fragments.
  int64_t marks = 0;
};

// Row r compares letter r of the pattern with the text from letter r + low on.
// So a range of the pattern disturbs the same rows in every band, and a range
// of the text moves up as the band moves right.
struct SearchBand {
  int64_t rows = 0;
  int64_t low = 0;
  int64_t width = 0;

  LetterStretch RowsOfText(const LetterStretch& range) const {
    return {range.begin - low - width + 1, range.end - low};
  }

  // The rows that nothing disturbs, in order. Cost, here and below: linear in
  // the ranges that meet the band.
  std::vector<LetterStretch> Gaps(const Irregularities& ranges) const;

  // How far the band can move right while every gap that changes its length
  // keeps at least `least_gap` rows.
  int64_t Room(const Irregularities& ranges, int64_t least_gap) const;

  BandMarks Mark(const LockedFragments& pattern,
                 const LockedFragments& text) const;
};

}  // namespace stemma
