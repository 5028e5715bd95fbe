// Extends a match along a diagonal, in nearly constant time however long it is.
//
// Most matches end within one machine word. If only one diagonal has a long
// match in some place, the grammar finds its end, by skipping what the texts
// share. If two diagonals p apart have, the text there has period p. The
// extender then learns the periodic runs of both texts, and every later match
// jumps to the end of the shorter run.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/model/run_context.h"
#include "core/wavefront/letter_reader.h"
#include "core/wavefront/run_index.h"

namespace stemma {

class Extender {
 public:
  // Cells count from the beginning of `box`, or backward from its end. The
  // pointers must outlive this.
  Extender(PairText* text, const Box& box, bool backward, RunContext* ctx);
  Extender(const Extender&) = delete;
  Extender& operator=(const Extender&) = delete;

  // How many letters agree from `cell` on, up to `limit`, which must be
  // positive and keep within the box. After an error it is arbitrary.
  int64_t Extend(const Cell& cell, int64_t limit) {
    const uint64_t difference = Difference(cell);
    if (difference == 0) return ExtendFar(cell, limit);
    return std::min<int64_t>(limit, std::countr_zero(difference) >> bit_shift_);
  }

  // What a loop needs to end most matches on flat texts, in a form that the
  // compiler can keep in registers. It stays true as more is read.
  struct FlatView {
    const char* from;
    const char* to;
    Cell ready;  // Before these, Difference may be called.

    uint64_t Difference(const Cell& cell) const {
      return LoadWord(from + cell.from) ^ LoadWord(to + cell.to);
    }
  };
  // Nothing is ready unless the texts are flat, with a byte for each letter.
  FlatView View() const {
    if (text_.letter_shift() != 0) return {};
    return {readers_[0].flat_bytes(),
            readers_[1].flat_bytes(),
            {readers_[0].ready(), readers_[1].ready()}};
  }

  const absl::Status& status() const { return reading_.status; }

  // The code points at `cell`, of the row and of the column.
  std::array<uint32_t, 2> LettersAt(const Cell& cell) {
    return {text_.CodePoint(readers_[0].LetterAt(cell.from)),
            text_.CodePoint(readers_[1].LetterAt(cell.to))};
  }

  // Says how many diagonals are about to be extended. Longer periods are not
  // worth finding, and enough cells pay for flat texts.
  void BeginWave(int64_t diagonals);
  bool flat() const { return readers_[0].flat(); }
  int64_t windowed_cells() const { return counts_.windowed_cells; }

  // The time so far that grows with the text passed, and with the cells.
  double ReadingNanoseconds() const;
  double MatchingNanoseconds() const;
  // Adds the work since the last call to the context's counters.
  void Report();

 private:
  // The runs of both texts whose periods are within a factor of 4. Such runs
  // hardly overlap, where one of a much longer period may hold many.
  struct Scale {
    int rank = 0;
    std::array<RunIndex, 2> runs;
  };
  struct Counts {
    int64_t extensions = 0;
    int64_t letters = 0;
    int64_t windowed_cells = 0;
  };

  uint64_t Difference(const Cell& cell) {
    return readers_[0].WordAt(cell.from) ^ readers_[1].WordAt(cell.to);
  }
  void FlattenIfWorth(int64_t cells);
  int64_t ExtendFar(const Cell& start, int64_t limit);
  // The letters from `cell` on that known runs show to agree. The `matched`
  // before it do agree, so a run of one text may be copied to the other.
  int64_t Jump(const Cell& cell, int64_t matched);
  int64_t Compare(LetterReader& a, LetterReader& b, const Cell& cell,
                  int64_t limit);
  int64_t AskGrammar(const Cell& cell, int64_t limit);
  // Looks for a period in the `span` rows from `row` on, and learns its run.
  bool FindRun(int64_t row, int64_t span);
  // Sets the end of a run that holds a whole word before `position`.
  void FollowRun(size_t side, int64_t position, int64_t limit, WordRun& run);

  PairText& text_;
  RunContext& ctx_;
  const WavefrontTuning& tuning_;
  const bool backward_;
  const int bit_shift_;
  ReadingCost reading_;
  std::array<LetterReader, 2> readers_;
  std::vector<Scale> scales_;  // The longest periods first.
  int64_t diagonals_ = 0;
  int64_t letters_searched_ = 0;  // For periods.
  Counts counts_;
  Counts reported_;
};

}  // namespace stemma
