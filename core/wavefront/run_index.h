#pragma once

#include <cstdint>
#include <vector>

#include "core/wavefront/pair_text.h"

namespace stemma {

// Letters [begin, end) of one text, which repeat a word.
struct WordRun {
  int64_t begin = 0;
  int64_t end = 0;
  int64_t origin = 0;  // Whole words away from each place where one starts.
  PairText::Word* word = nullptr;

  // The letters of the word that are past at `position`, from `begin` on.
  int64_t PhaseAt(int64_t position) const {
    return (position - origin) % word->period;
  }
};

// Runs that do not overlap. Neighbouring diagonals ask for neighbouring runs,
// so a search starts where the last one ended.
class RunIndex {
 public:
  // The run that holds `position`, or null. It lasts until the next Add.
  const WordRun* At(int64_t position) {
    if (runs_.empty()) return nullptr;
    if (!Holds(runs_[finger_], position)) Seek(position);
    return Holds(runs_[finger_], position) ? &runs_[finger_] : nullptr;
  }

  // Where the first run after `position` begins, or else `limit`.
  int64_t NextBegin(int64_t position, int64_t limit) const;

  // Adds the part of `run` around `position`, which no run may hold yet.
  // Cost: linear in the runs after it, which are usually few.
  void Add(WordRun run, int64_t position);

 private:
  static bool Holds(const WordRun& run, int64_t position) {
    return run.begin <= position && position < run.end;
  }
  // The number of runs that begin at or before `position`.
  size_t CountUpTo(int64_t position) const;
  void Seek(int64_t position);

  std::vector<WordRun> runs_;
  size_t finger_ = 0;
};

}  // namespace stemma
