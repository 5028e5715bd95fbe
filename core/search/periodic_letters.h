#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "core/search/period_word.h"
#include "core/search/starts.h"

namespace stemma {

// Letters, or rows of a table, from `begin` up to but not including `end`.
struct LetterStretch {
  int64_t begin = 0;
  int64_t end = 0;

  int64_t size() const { return end - begin; }
};

// How many of `ranges`, which are in order, end at or before `place`.
int64_t RangesBefore(absl::Span<const LetterStretch> ranges, int64_t place);

// Letters in memory, with the places where they break a period. A *defect* is a
// letter that differs from the one a period further on. The text is a
// chain of *runs*, which have the period, with a *rough* range between each
// two. In "ababxbabab" the "x" is rough; a deletion may leave an empty range.
class PeriodicLetters {
 public:
  // `letters` must outlive this. A period of 0 is none, and has no defects.
  // Cost: linear.
  PeriodicLetters(absl::Span<const uint32_t> letters, int64_t period);

  absl::Span<const uint32_t> letters() const { return letters_; }
  int64_t size() const { return std::ssize(letters_); }
  int64_t period() const { return period_; }

  // Run i comes just before rough range i.
  const std::vector<LetterStretch>& rough() const { return rough_; }
  LetterStretch Run(int64_t run) const;
  // The run that holds all of `range`, if one does.
  std::optional<int64_t> RunHolding(const LetterStretch& range) const;

  // Looks up each run in `word`, which is a period long. Cost: linear.
  void FindPhases(const PeriodWord& word);
  // After that, the phase that the whole text would have if it were all like
  // this run. A *foreign* run, which repeats another word, has none.
  std::optional<int64_t> Phase(int64_t run) const {
    return phases_.empty() ? std::nullopt : phases_[run];
  }

  // A witness is a stretch of a period and a letter that has a defect, so it
  // needs an edit to become periodic. Of disjoint witnesses, the whole has at
  // most witnesses(), and [begin, end) at least WitnessesIn.
  int64_t witnesses() const { return std::ssize(witnesses_); }
  int64_t WitnessesIn(int64_t begin, int64_t end) const;

  // Ranges of one size that get the same name have the same letters. Those in
  // runs of the word are named by their phase.
  int64_t NameOf(const LetterStretch& range) const;

  // How many letters agree from the two places on. Stretches that have the
  // period are passed in one step.
  friend int64_t CommonLength(const PeriodicLetters& a, int64_t a_begin,
                              const PeriodicLetters& b, int64_t b_begin) {
    const int64_t limit = std::min(a.size() - a_begin, b.size() - b_begin);
    if (limit <= 0 || a.letters_[a_begin] != b.letters_[b_begin]) return 0;
    return a.Slide(a_begin, b, b_begin, limit);
  }

 private:
  int64_t Slide(int64_t begin, const PeriodicLetters& other,
                int64_t other_begin, int64_t limit) const;
  // The clusters that end before `place`, which numbers its run if it is in
  // one.
  int64_t ClustersBefore(int64_t place) const;
  // The first defect after `run`, or the first place too near the end to say.
  int64_t DefectAfter(int64_t run) const;
  void IndexClusters();

  absl::Span<const uint32_t> letters_;
  int64_t period_;
  // The first and last defect of each group; groups are over a period apart.
  std::vector<Interval> clusters_;
  // For each multiple of 2^bucket_bits_, the clusters that end before it.
  std::vector<uint32_t> clusters_before_;
  int bucket_bits_ = 0;
  std::vector<LetterStretch> rough_;
  std::vector<std::optional<int64_t>> phases_;
  std::vector<int64_t> witnesses_;
};

}  // namespace stemma
