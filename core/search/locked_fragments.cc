#include "core/search/locked_fragments.h"

#include <algorithm>
#include <optional>

namespace stemma {
namespace {

// Grows a fragment around each rough range until it is locked, joining those
// that meet.
class FragmentLocker {
 public:
  FragmentLocker(const PeriodicLetters* text, const PeriodWord* word,
                 int64_t cap)
      : text_(*text), word_(*word), cap_(cap) {}

  LockedFragments Run() && {
    if (!text_.Phase(0)) Add({0, 0});
    while (next_ < std::ssize(text_.rough())) {
      Add(Widened(text_.rough()[next_], 1));
    }
    return std::move(locked_);
  }

 private:
  LetterStretch Widened(const LetterStretch& range, int64_t periods) const {
    return {std::max<int64_t>(0, range.begin - periods * word_.size()),
            std::min(text_.size(), range.end + periods * word_.size())};
  }

  // Takes in the fragments, rough ranges and foreign runs that `range` meets.
  // Its ends then lie in runs of the word, or at the ends of the text.
  void Absorb(LetterStretch& range) {
    while (!locked_.ranges.empty() && locked_.ranges.back().end > range.begin) {
      range.begin = std::min(range.begin, locked_.ranges.back().begin);
      locked_.ranges.pop_back();
      locked_.before.pop_back();
    }
    for (; next_ < std::ssize(text_.rough()); ++next_) {
      const LetterStretch rough = Widened(text_.rough()[next_], 1);
      if (rough.begin >= range.end && text_.Phase(next_)) return;
      range.end = std::max(range.end, rough.end);
    }
    if (!text_.Phase(next_)) range.end = text_.size();
  }

  void Add(LetterStretch range) {
    int64_t weight = 0;
    for (int64_t lacking = 1; lacking > 0;) {
      Absorb(range);
      const int64_t run = RangesBefore(text_.rough(), range.begin);
      const auto letters = text_.letters().subspan(range.begin, range.size());
      std::optional<int64_t> first;
      std::optional<int64_t> last;
      // The periods without a defect at each end.
      int64_t margin = cap_;
      if (range.begin > 0) {
        first = word_.Wrap(text_.Phase(run).value_or(0) + range.begin);
        margin = (text_.Run(run).end - range.begin) / word_.size();
      }
      if (range.end < text_.size()) {
        last = word_.Wrap(text_.Phase(next_).value_or(0) + range.begin);
        margin = std::min(margin,
                          (range.end - text_.Run(next_).begin) / word_.size());
      }
      weight = word_.Distance(letters, first, last, cap_);
      // A cheaper alignment would match a period of each margin, and so be in
      // phase with both runs.
      lacking =
          margin >= weight
              ? 0
              : weight - std::max(margin, word_.QuickDistance(letters, weight));
      range = Widened(range, (lacking + 1) / 2);
    }
    locked_.ranges.push_back(range);
    locked_.before.push_back(locked_.total() + weight);
  }

  const PeriodicLetters& text_;
  const PeriodWord& word_;
  const int64_t cap_;
  int64_t next_ = 0;  // The first rough range that no fragment holds.
  LockedFragments locked_;
};

}  // namespace

int64_t LockedFragments::HeaviestWindow(int64_t letters) const {
  int64_t most = 0;
  for (int64_t last = 0; last < std::ssize(ranges); ++last) {
    const int64_t first = RangesBefore(ranges, ranges[last].begin - letters);
    most = std::max(most, WeightOf(first, last + 1));
  }
  return most;
}

LockedFragments LockFragments(const PeriodicLetters& text,
                              const PeriodWord& word, int64_t cap) {
  return FragmentLocker(&text, &word, cap).Run();
}

}  // namespace stemma
