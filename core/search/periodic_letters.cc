#include "core/search/periodic_letters.h"

#include <algorithm>
#include <bit>

#include "core/base/bytes.h"

namespace stemma {
namespace {

int64_t EqualLetters(const uint32_t* a, const uint32_t* b, int64_t limit) {
  return EqualBytesAfter(reinterpret_cast<const char*>(a),
                         reinterpret_cast<const char*>(b), 4 * limit) /
         4;
}

}  // namespace

int64_t RangesBefore(absl::Span<const LetterRange> ranges, int64_t place) {
  return std::partition_point(
             ranges.begin(), ranges.end(),
             [&](const LetterRange& range) { return range.end <= place; }) -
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
  bucket_bits_ =
      static_cast<int>(std::bit_width(letters_.size() / (8 * clusters_.size() + 1)));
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

LetterRange PeriodicLetters::Run(int64_t run) const {
  return {run == 0 ? 0 : rough_[run - 1].end,
          run == std::ssize(rough_) ? size() : rough_[run].begin};
}

std::optional<int64_t> PeriodicLetters::RunHolding(
    const LetterRange& range) const {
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

int64_t PeriodicLetters::NextDefect(int64_t begin) const {
  const uint32_t* before = &clusters_before_[begin >> bucket_bits_];
  const auto next = std::partition_point(
      clusters_.begin() + before[0], clusters_.begin() + before[1],
      [&](const Interval& cluster) { return cluster.last < begin; });
  return std::max(begin,
                  next == clusters_.end() ? size() - period_ : next->first);
}

int64_t PeriodicLetters::NameOf(const LetterRange& range) const {
  const std::optional<int64_t> run = RunHolding(range);
  if (!run) return range.begin;
  if (const std::optional<int64_t> phase = Phase(*run)) {
    return -1 - (range.begin + *phase) % period_;
  }
  const int64_t first = Run(*run).begin;
  return first + (range.begin - first) % period_;
}

int64_t CommonLength(const PeriodicLetters& a, int64_t a_begin,
                     const PeriodicLetters& b, int64_t b_begin) {
  constexpr int64_t kLeastStride = 8;
  const int64_t limit = std::min(a.size() - a_begin, b.size() - b_begin);
  if (limit <= 0 || a.letters_[a_begin] != b.letters_[b_begin]) return 0;
  const int64_t stride = a.period_ == 0 ? limit : std::max(a.period_, kLeastStride);
  int64_t length = 0;
  while (length < limit) {
    const int64_t span = std::min(stride, limit - length);
    const int64_t equal = EqualLetters(&a.letters_[a_begin + length],
                                       &b.letters_[b_begin + length], span);
    length += equal;
    if (equal < stride || a.period_ == 0) break;
    // The last period was equal in both texts, so they stay equal until either
    // has a defect.
    const int64_t back = length - a.period_;
    length = a.period_ + std::min(a.NextDefect(a_begin + back) - a_begin,
                                  b.NextDefect(b_begin + back) - b_begin);
  }
  return length;
}

}  // namespace stemma
