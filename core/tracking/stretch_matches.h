#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/grammar/repeat_scanner.h"
#include "core/tracking/letter_source.h"
#include "core/tracking/stretch.h"

namespace stemma {

// How far matches and periods go on within one box of a table, without reading
// the text that is pasted. Positions are the table's. Not thread-safe.
class StretchMatches {
 public:
  // `letters` hold `box`. Their grammar and `ctx` must outlive this.
  StretchMatches(const BoxLetters& letters, const Box& box, RunContext* ctx);

  // In how many of its rows, from `row` on, all a stretch's matched diagonals
  // do match.
  absl::StatusOr<int64_t> RowsOf(int64_t row, const Stretch& stretch);

  // How many rows from `row` on have `period`, up to `limit`, which is more.
  absl::StatusOr<int64_t> PeriodicRows(int64_t row, int64_t period,
                                       int64_t limit);

 private:
  // Makes the scanner look for `word`, and gives the phase at which it starts.
  int64_t LookFor(const std::string& word);
  // The letters of `text` from `position` on that repeat it, up to `limit`.
  absl::StatusOr<int64_t> Scan(const Symbol& text, int64_t position,
                               int64_t phase, int64_t limit);

  Box box_;
  Cell origin_;
  Unit unit_;
  SymbolPair both_;
  SymbolPair rows_;
  std::string word_twice_;
  std::optional<RepeatScanner> scanner_;
};

}  // namespace stemma
