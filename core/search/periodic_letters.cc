#include "core/search/periodic_letters.h"

#include <algorithm>

#include "core/base/bytes.h"

namespace stemma {
namespace {

int64_t EqualLetters(const uint32_t* a, const uint32_t* b, int64_t limit) {
  return EqualBytesAfter(reinterpret_cast<const char*>(a),
                         reinterpret_cast<const char*>(b), 4 * limit) /
         4;
}

}  // namespace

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
}

int64_t PeriodicLetters::WitnessesIn(int64_t begin, int64_t end) const {
  return std::lower_bound(witnesses_.begin(), witnesses_.end(), end - period_) -
         std::lower_bound(witnesses_.begin(), witnesses_.end(), begin);
}

int64_t PeriodicLetters::NextDefect(int64_t begin) const {
  const auto next = std::partition_point(
      clusters_.begin(), clusters_.end(),
      [&](const Interval& cluster) { return cluster.last < begin; });
  return std::max(begin,
                  next == clusters_.end() ? size() - period_ : next->first);
}

int64_t PeriodicLetters::Earliest(int64_t begin, int64_t end) const {
  const auto after = std::partition_point(
      clusters_.begin(), clusters_.end(),
      [&](const Interval& cluster) { return cluster.first < end - period_; });
  const int64_t run = after == clusters_.begin() ? 0 : (after - 1)->last + 1;
  return begin <= run ? begin : run + (begin - run) % period_;
}

int64_t CommonLength(const PeriodicLetters& a, int64_t a_begin,
                     const PeriodicLetters& b, int64_t b_begin) {
  constexpr int64_t kLeastStride = 32;
  const int64_t limit = std::min(a.size() - a_begin, b.size() - b_begin);
  if (limit <= 0 || a.letters_[a_begin] != b.letters_[b_begin]) return 0;
  const int64_t stride = a.period_ == 0 ? limit : a.period_ + kLeastStride;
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
