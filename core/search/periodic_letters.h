#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/search/starts.h"

namespace stemma {

// Letters in memory, with the places where they break a period. A *defect* is a
// letter that differs from the one a period further on.
class PeriodicLetters {
 public:
  // `letters` must outlive this. A period of 0 is none, and has no defects.
  // Cost: linear.
  PeriodicLetters(absl::Span<const uint32_t> letters, int64_t period);

  absl::Span<const uint32_t> letters() const { return letters_; }
  int64_t size() const { return std::ssize(letters_); }
  int64_t period() const { return period_; }

  // The first and last defect of each group; groups are over a period apart.
  const std::vector<Interval>& clusters() const { return clusters_; }

  // A witness is a stretch of a period and a letter that has a defect, so it
  // needs an edit to become periodic. Of disjoint witnesses, the whole has at
  // most witnesses(), and [begin, end) at least WitnessesIn.
  int64_t witnesses() const { return std::ssize(witnesses_); }
  int64_t WitnessesIn(int64_t begin, int64_t end) const;

  // The earliest place, a whole number of periods back with no defect on the
  // way, that has the same letters as [begin, end).
  int64_t Earliest(int64_t begin, int64_t end) const;

  // How many letters agree from the two places on. Stretches that have the
  // period are passed in one step.
  friend int64_t CommonLength(const PeriodicLetters& a, int64_t a_begin,
                              const PeriodicLetters& b, int64_t b_begin);

 private:
  // The first place from `begin` on that may be a defect, or is too near the
  // end to say.
  int64_t NextDefect(int64_t begin) const;

  absl::Span<const uint32_t> letters_;
  int64_t period_;
  std::vector<Interval> clusters_;
  std::vector<int64_t> witnesses_;
};

}  // namespace stemma
