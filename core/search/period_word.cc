#include "core/search/period_word.h"

#include <algorithm>
#include <cstring>

#include "core/model/periods.h"

namespace stemma {

// Wavefronts of a text against the repetition, whose diagonals close into a
// ring: one for each phase.
class PeriodWord::Wavefront {
 public:
  // Paths start in `phase`, or in any.
  Wavefront(const PeriodWord* word, absl::Span<const uint32_t> text,
            std::optional<int64_t> phase)
      : word_(*word), text_(text), reach_(word->size(), phase ? kNone : 0) {
    if (phase) reach_[*phase] = 0;
  }

  // Keeps paths out of phase 0.
  void BarMatches() { barred_ = 0; }

  // Limits the letters compared to a few for each cell of `costs` wavefronts.
  void LimitEffort(int64_t costs) {
    constexpr int64_t kLettersPerCell = 256;
    effort_ = kLettersPerCell * word_.size() * costs + 4 * std::ssize(text_);
  }

  // Follows matches. Returns false if the effort has run out.
  bool Extend() {
    for (int64_t phase = 0; phase < word_.size() && effort_ >= 0; ++phase) {
      if (phase == barred_) reach_[phase] = kNone;
      if (reach_[phase] >= 0) reach_[phase] = Slide(reach_[phase], phase);
    }
    return effort_ >= 0;
  }

  // Allows one more edit.
  void Edit() {
    const int64_t first = reach_.front();
    int64_t before = reach_.back();
    for (size_t i = 0; i < reach_.size(); ++i) {
      const int64_t after = i + 1 < reach_.size() ? reach_[i + 1] : first;
      const int64_t best = std::max({before, reach_[i] + 1, after + 1});
      before = reach_[i];
      reach_[i] = std::min(best, std::ssize(text_));
    }
  }

  // The most letters of the text that a path to `phase`, or to any, has passed.
  int64_t Reach(std::optional<int64_t> phase) const {
    return phase ? reach_[*phase]
                 : *std::max_element(reach_.begin(), reach_.end());
  }

 private:
  static constexpr int64_t kNone = INT64_MIN / 2;

  int64_t Slide(int64_t at, int64_t phase) {
    const int64_t stride = std::ssize(word_.repeated_) - word_.size();
    const uint32_t* own = &word_.repeated_[(at + phase) % word_.size()];
    for (int64_t equal = stride; equal == stride; at += equal) {
      equal = EqualLetters(text_.data() + at, own,
                           std::min(stride, std::ssize(text_) - at));
      effort_ -= equal;
    }
    return at;
  }

  const PeriodWord& word_;
  absl::Span<const uint32_t> text_;
  std::vector<int64_t> reach_;
  int64_t barred_ = -1;
  int64_t effort_ = INT64_MAX;
};

PeriodWord::PeriodWord(absl::Span<const uint32_t> letters)
    : size_(std::ssize(letters)) {
  constexpr int64_t kLeastStride = 64;
  while (std::ssize(repeated_) < size_ + std::max(size_, kLeastStride)) {
    repeated_.insert(repeated_.end(), letters.begin(), letters.end());
  }
}

std::optional<PeriodWord> PeriodWord::Make(absl::Span<const uint32_t> letters) {
  PeriodWord word(letters);
  if (ShortestPeriod(word.repeated_) < word.size()) return std::nullopt;
  return word;
}

std::optional<int64_t> PeriodWord::PhaseOf(
    absl::Span<const uint32_t> letters) const {
  const char* bytes = reinterpret_cast<const char*>(repeated_.data());
  for (int64_t at = 0; at < 4 * size_; ++at) {
    const void* found =
        memmem(bytes + at, 8 * size_ - at, letters.data(), 4 * size_);
    if (found == nullptr) break;
    at = static_cast<const char*>(found) - bytes;
    if (at % 4 == 0) return at / 4;
  }
  return std::nullopt;
}

int64_t PeriodWord::Distance(absl::Span<const uint32_t> text,
                             std::optional<int64_t> first_phase,
                             std::optional<int64_t> last_phase,
                             int64_t cap) const {
  Wavefront wavefront(this, text, first_phase);
  for (int64_t cost = 0; cost < cap; ++cost) {
    wavefront.Extend();
    if (wavefront.Reach(last_phase) == std::ssize(text)) return cost;
    wavefront.Edit();
  }
  return cap;
}

int64_t PeriodWord::QuickDistance(absl::Span<const uint32_t> text,
                                  int64_t cap) const {
  Wavefront wavefront(this, text, std::nullopt);
  wavefront.LimitEffort(cap);
  for (int64_t cost = 0; cost < cap; ++cost) {
    if (!wavefront.Extend() ||
        wavefront.Reach(std::nullopt) == std::ssize(text)) {
      return cost;
    }
    wavefront.Edit();
  }
  return cap;
}

double PeriodWord::TypicalAgreement() const {
  constexpr int64_t kSamples = 8;
  int64_t total = 0;
  for (int64_t i = 0; i < kSamples * kSamples; ++i) {
    const int64_t first = i / kSamples * size_ / kSamples;
    const int64_t shift = 1 + i * (size_ - 1) / (kSamples * kSamples);
    if (shift == size_) break;
    total +=
        EqualLetters(&repeated_[first], &repeated_[Wrap(first + shift)], size_);
  }
  return static_cast<double>(total) / (kSamples * kSamples);
}

// A path that avoids the diagonals of matches stays between two of them, and
// has an edit in every period. A detour by the nearer one costs at most size(),
// so only cheaper paths matter.
int64_t PeriodWord::SettlingRows(int64_t limit) const {
  const int64_t costs = std::min(limit + 1, size_);
  std::vector<uint32_t> text(std::min(costs * size_, 2 * size_ + 16 * costs));
  for (size_t i = 0; i < text.size(); ++i) text[i] = repeated_[i % size_];
  Wavefront wavefront(this, text, std::nullopt);
  wavefront.BarMatches();
  wavefront.LimitEffort(1);
  int64_t reach = 0;
  for (int64_t cost = 0; cost < costs; ++cost) {
    if (!wavefront.Extend()) return costs * size_;
    reach = std::max(reach, wavefront.Reach(std::nullopt));
    if (reach == std::ssize(text)) return costs * size_;
    wavefront.Edit();
  }
  // The run may begin anywhere in the word.
  return std::min(costs * size_, reach + size_);
}

}  // namespace stemma
