// Which blocks of a periodic search need work (Charalampopoulos, Kociumaka and
// Wellnitz, §4.4 and §6).
//
// Ends are taken in blocks of whole periods. A long gap in a block's band can
// be *trimmed* or stretched by whole periods without changing a cost. So a
// block repeats the one before, unless something irregular in the text is
// passing something irregular in the pattern.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/search/locked_fragments.h"
#include "core/search/periodic_letters.h"
#include "core/search/search_band.h"
#include "core/search/starts.h"

namespace stemma {

// A pattern and a text under one period.
struct PeriodicPair {
  const PeriodicLetters* pattern = nullptr;
  const PeriodicLetters* text = nullptr;
  // Both or neither. Without them no block is marked, and all are heavy.
  const LockedFragments* locked_pattern = nullptr;
  const LockedFragments* locked_text = nullptr;
  // Any gap can be trimmed to this, which is at least a period.
  int64_t settling_rows = 0;
  double cell_ns = 0;  // The time of a wavefront's cell.
  // Under other costs, marks only rule blocks out.
  bool levenshtein = true;
};

// Blocks that follow each other and have the same costs.
struct BlockGroup {
  Interval ends;  // Of the first block.
  int64_t count = 1;
  bool light = false;  // It has few marks, and its band lies inside the text.
  bool sure = false;   // An occurrence ends at each of `ends`.
  int64_t marks = 0;
  // Those of `ends` at which an occurrence can end, in order.
  absl::InlinedVector<Interval, 2> possible;
};

// Turns the costs in groups, taken in order, into few progressions.
class GroupRecorder {
 public:
  // Appends the ends that cost at most `limit` to `found`.
  GroupRecorder(int64_t block, int64_t limit, Progressions* found)
      : limit_(limit), found_(*found), open_(block, SIZE_MAX) {}

  // `costs` are those from `first` on, in the group's first block.
  void Record(const BlockGroup& group, int64_t first,
              absl::Span<const int64_t> costs);

 private:
  int64_t limit_;
  Progressions& found_;
  // For each place in a block, the progression that the last block added to.
  std::vector<size_t> open_;
};

// How the gaps of one band may be trimmed.
struct Trimming {
  Irregularities ranges;
  int64_t tail = 0;  // The row that parts the two lengths.
  int64_t rows_above = 0;
  int64_t rows_below = 0;
};

class BlockPlan {
 public:
  // What `pair` points to must outlive this.
  BlockPlan(const PeriodicPair& pair, int64_t limit);

  const PeriodicPair& pair() const { return pair_; }
  int64_t limit() const { return limit_; }
  int64_t block() const { return block_; }
  int64_t margin() const { return limit_ + 1; }  // Between block and band.
  int64_t width() const { return block_ + 2 * margin(); }

  // The groups of `ends` in which an occurrence is possible, in order.
  // Cost: for each group, linear in the rough ranges that meet its band.
  std::vector<BlockGroup> Groups(const Interval& ends) const;

  SearchBand BandOf(const BlockGroup& group) const {
    const int64_t rows = pair_.pattern->size();
    return {rows, group.ends.first - rows - margin(), width()};
  }
  bool IsInsideText(const SearchBand& band) const {
    return RoomInText(band) >= 0 && band.low >= 0;
  }

  Trimming TrimmingOf(const BlockGroup& group) const;

 private:
  int64_t RoomInText(const SearchBand& band) const {
    return pair_.text->size() - band.low - band.rows - band.width + 1;
  }
  Irregularities Rough() const {
    return {pair_.pattern->rough(), pair_.text->rough()};
  }
  BlockGroup GroupAt(int64_t first, int64_t last) const;
  int64_t TailOf(const std::vector<LetterStretch>& gaps) const;
  std::optional<Interval> EndsInPhase(const SearchBand& band) const;
  void Narrow(BlockGroup& group) const;

  const PeriodicPair pair_;
  const int64_t period_;
  const int64_t limit_;
  const int64_t block_;
  const int64_t settling_rows_;
  const int64_t light_marks_;  // The most that a light block has.
  // The pattern's fragments, with its tail as the last.
  std::vector<LetterStretch> fragments_and_tail_;
};

}  // namespace stemma
