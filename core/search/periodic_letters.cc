#include "core/search/periodic_letters.h"

#include <algorithm>
#include <bit>

namespace stemma {

int64_t RangesBefore(absl::Span<const LetterStretch> ranges, int64_t place) {
  return std::partition_point(
             ranges.begin(), ranges.end(),
             [&](const LetterStretch& range) { return range.end <= place; }) -
         ranges.begin();
}

PeriodicLetters::PeriodicLetters(absl::Span<const uint32_t> letters,
                                 int64_t period)
    : letters_(letters), period_(period) {
  if (period == 0) return;
  for (int64_t at = 0; at + period < size(); ++at) {
    if (letters[at] == letters[at + period]) {
      at += EqualLetters(&letters[at], &letters[at + period],
                         size() - period - at) -
            1;
      continue;
    }
    if (witnesses_.empty() || at > witnesses_.back() + period) {
      witnesses_.push_back(at);
    }
    if (clusters_.empty() || at > clusters_.back().last + period) {
      clusters_.push_back({at, at});
    }
    clusters_.back().last = at;
  }
  rough_.reserve(clusters_.size());
  for (const auto& [first, last] : clusters_) {
    rough_.push_back({std::min(first + period, last + 1), last + 1});
  }
  IndexClusters();
}

void PeriodicLetters::IndexClusters() {
  // Most buckets are then empty.
  bucket_bits_ = static_cast<int>(
      std::bit_width(letters_.size() / (8 * clusters_.size() + 1)));
  clusters_before_.resize((size() >> bucket_bits_) + 2);
  uint32_t before = 0;
  for (int64_t bucket = 0; bucket < std::ssize(clusters_before_); ++bucket) {
    while (before < clusters_.size() &&
           clusters_[before].last < bucket << bucket_bits_) {
      ++before;
    }
    clusters_before_[bucket] = before;
  }
}

LetterStretch PeriodicLetters::Run(int64_t run) const {
  return {run == 0 ? 0 : rough_[run - 1].end,
          run == std::ssize(rough_) ? size() : rough_[run].begin};
}

std::optional<int64_t> PeriodicLetters::RunHolding(
    const LetterStretch& range) const {
  const int64_t run = RangesBefore(rough_, range.begin);
  if (range.end > Run(run).end) return std::nullopt;
  return run;
}

void PeriodicLetters::FindPhases(const PeriodWord& word) {
  phases_.assign(rough_.size() + 1, std::nullopt);
  if (size() < period_) return;
  for (int64_t run = 0; run < std::ssize(phases_); ++run) {
    const int64_t begin = Run(run).begin;
    if (const auto phase = word.PhaseOf(letters_.subspan(begin, period_))) {
      phases_[run] = word.Wrap(*phase - begin);
    }
  }
}

int64_t PeriodicLetters::WitnessesIn(int64_t begin, int64_t end) const {
  return std::lower_bound(witnesses_.begin(), witnesses_.end(), end - period_) -
         std::lower_bound(witnesses_.begin(), witnesses_.end(), begin);
}

inline int64_t PeriodicLetters::ClustersBefore(int64_t place) const {
  const uint32_t* before = &clusters_before_[place >> bucket_bits_];
  if (before[0] == before[1]) return before[0];
  return std::partition_point(
             clusters_.begin() + before[0], clusters_.begin() + before[1],
             [&](const Interval& cluster) { return cluster.last < place; }) -
         clusters_.begin();
}

inline int64_t PeriodicLetters::DefectAfter(int64_t run) const {
  return run == std::ssize(clusters_) ? size() - period_ : clusters_[run].first;
}

int64_t PeriodicLetters::NameOf(const LetterStretch& range) const {
  const std::optional<int64_t> run = RunHolding(range);
  if (!run) return range.begin;
  if (const std::optional<int64_t> phase = Phase(*run)) {
    return -1 - (range.begin + *phase) % period_;
  }
  const int64_t first = Run(*run).begin;
  return first + (range.begin - first) % period_;
}

int64_t PeriodicLetters::Slide(int64_t begin, const PeriodicLetters& other,
                               int64_t other_begin, int64_t limit) const {
  // Most comparisons end within this many letters.
  constexpr int64_t kGlance = 4;
  const uint32_t* own = &letters_[begin];
  const uint32_t* theirs = &other.letters_[other_begin];
  if (period_ == 0) return EqualLetters(own, theirs, limit);
  for (int64_t done = 0;;) {
    const int64_t from = done;
    for (; done < from + kGlance; ++done) {
      if (done == limit || own[done] != theirs[done]) return done;
    }
    const int64_t run = ClustersBefore(begin + from);
    const int64_t other_run = other.ClustersBefore(other_begin + from);
    const int64_t clear = std::min(DefectAfter(run) - begin,
                                   other.DefectAfter(other_run) - other_begin);
    // Once a period is equal in both, they stay equal until either has a
    // defect.
    const auto in_phase = [&] {
      const auto phase = Phase(run);
      const auto other_phase = other.Phase(other_run);
      return clear >= from && phase && other_phase &&
             (begin + *phase - other_begin - *other_phase) % period_ == 0;
    };
    if (period_ > kGlance && !in_phase()) {
      done += EqualLetters(own + done, theirs + done,
                           std::min(limit, from + period_) - done);
      if (done < from + period_) return done;
    }
    done = std::max(done, clear + period_);
  }
}

}  // namespace stemma
