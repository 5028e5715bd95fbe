#include "core/tracking/stretch_matches.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/grammar/read.h"

namespace stemma {

StretchMatches::StretchMatches(const BoxLetters& letters, const Box& box,
                               RunContext* ctx)
    : box_(box),
      origin_(box.begin - letters.box.begin),
      unit_(ctx->unit()),
      both_(&letters.pair.grammar(), letters.pair.from(), letters.pair.to(),
            ctx),
      rows_(&both_.grammar(), both_.from(), both_.from(), ctx) {}

// A scanner remembers what it has seen, so one serves all rotations of a word.
int64_t StretchMatches::LookFor(const std::string& word) {
  if (word_twice_.size() == 2 * word.size()) {
    const size_t phase = word_twice_.find(word);
    if (phase != std::string::npos) return static_cast<int64_t>(phase);
  }
  word_twice_ = word + word;
  scanner_.emplace(&both_.grammar(), word, /*backward=*/false);
  return 0;
}

absl::StatusOr<int64_t> StretchMatches::Scan(const Symbol& text,
                                             int64_t position, int64_t phase,
                                             int64_t limit) {
  Grammar& grammar = both_.grammar();
  ASSIGN_OR_RETURN(const int64_t begin,
                   ByteOffset(grammar, text, position, unit_));
  ASSIGN_OR_RETURN(const int64_t end,
                   ByteOffset(grammar, text, position + limit, unit_));
  ASSIGN_OR_RETURN(const int64_t bytes,
                   scanner_->Scan(text, begin, phase, end - begin));
  ASSIGN_OR_RETURN(const int64_t reached,
                   UnitAt(grammar, text, begin + bytes, unit_));
  return reached - position;
}

absl::StatusOr<int64_t> StretchMatches::RowsOf(int64_t row,
                                               const Stretch& stretch) {
  const int64_t column = row + stretch.matched.low;
  const int64_t span = stretch.matched.width() - 1;
  int64_t rows = std::min(stretch.rows, box_.end.to - column - span);
  if (rows <= 0 || column < box_.begin.to) return 0;
  const Cell at = Cell{row, column} - origin_;
  if (span == 0) return both_.CommonPrefix(at, rows);
  ASSIGN_OR_RETURN(const std::string word,
                   ExtractUnits(both_.grammar(), both_.to(), at.to,
                                at.to + stretch.period, unit_));
  const int64_t phase = LookFor(word);
  ASSIGN_OR_RETURN(rows, Scan(both_.from(), at.from, phase, rows));
  if (rows == 0) return 0;
  ASSIGN_OR_RETURN(const int64_t columns,
                   Scan(both_.to(), at.to, phase, span + rows));
  return std::max<int64_t>(0, columns - span);
}

absl::StatusOr<int64_t> StretchMatches::PeriodicRows(int64_t row,
                                                     int64_t period,
                                                     int64_t limit) {
  const int64_t at = row - origin_.from;
  ASSIGN_OR_RETURN(const int64_t rows,
                   rows_.CommonPrefix({at, at + period}, limit - period));
  return period + rows;
}

}  // namespace stemma
