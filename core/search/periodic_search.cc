#include "core/search/periodic_search.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/search/block_solver.h"

namespace stemma {

PeriodicSearch::PeriodicSearch(absl::Span<const uint32_t> pattern,
                               int64_t period, int64_t limit, SearchGoal goal, RunContext* ctx)
    : ctx_(*ctx),
      limit_(limit),
      goal_(goal),
      pattern_(pattern, period),
      settling_rows_((limit + 1) * period) {
  LetterRange longest = pattern_.Run(0);
  for (int64_t run = 1; run <= std::ssize(pattern_.rough()); ++run) {
    if (pattern_.Run(run).size() > longest.size()) longest = pattern_.Run(run);
  }
  word_ = PeriodWord::Make(pattern.subspan(longest.begin, period));
  if (!word_) return;
  pattern_.FindPhases(*word_);
  settling_rows_ = word_->SettlingRows(limit);
  if (ctx->engine() == Engine::kWavefront) return;
  // A heavier pattern is too far from the word for marks to tell much.
  const int64_t cap = 4 * (limit + pattern_.witnesses() + 1);
  locked_ = Lock(pattern_, *word_, cap);
  if (locked_->total() >= cap) locked_.reset();
}

// A witness in the text needs an edit, unless the pattern has it too. Ranges
// whose occurrences could overlap are joined.
std::vector<Interval> PeriodicSearch::RegularEnds(
    absl::Span<const uint32_t> text, const Interval& ends) const {
  const PeriodicLetters letters(text, pattern_.period());
  const int64_t length = pattern_.size();
  const int64_t step = length / 16 + 1;
  std::vector<Interval> regular;
  for (int64_t first = std::max(ends.first, length - limit_);
       first <= ends.last; first += step) {
    const int64_t last = std::min(ends.last, first + step - 1);
    if (letters.WitnessesIn(last - length + limit_, first) >
        limit_ + pattern_.witnesses()) {
      continue;
    }
    if (regular.empty() || first - regular.back().last > length) {
      regular.push_back({first, last});
    }
    regular.back().last = last;
  }
  return regular;
}

// A gap in a foreign run needs a period without an edit.
int64_t PeriodicSearch::SettlingRows(const PeriodicLetters& text) const {
  for (const PeriodicLetters* letters : {&pattern_, &text}) {
    for (int64_t run = 0; run <= std::ssize(letters->rough()); ++run) {
      if (!letters->Phase(run) && letters->Run(run).size() >= settling_rows_) {
        return (limit_ + 1) * pattern_.period();
      }
    }
  }
  return settling_rows_;
}

absl::Status PeriodicSearch::Search(absl::Span<const uint32_t> letters,
                                    const Interval& ends, double& budget_ns,
                                    Progressions& found) const {
  PeriodicLetters text(letters, pattern_.period());
  if (word_) text.FindPhases(*word_);
  PeriodicPair pair{&pattern_, &text, nullptr, nullptr, SettlingRows(text)};
  const int64_t longest = pattern_.size() + limit_;
  LockedFragments locked_text;
  int64_t most = limit_;
  if (word_ && locked_) {
    locked_text = Lock(text, *word_, limit_ + locked_->total() + 1);
    pair.locked_pattern = &*locked_;
    pair.locked_text = &locked_text;
    // Both can be aligned with the word, and so with each other. If that keeps
    // under the limit at every end, a narrower band will do.
    if (goal_ == SearchGoal::kCosts) {
      most = std::min(most, locked_->total() + pattern_.period() / 2 +
                              locked_text.HeaviestWindow(longest));
    }
  }
  const auto solve = [&](int64_t limit, const Interval& some) {
    if (some.first > some.last || budget_ns < 0) return absl::OkStatus();
    BlockSolver solver(pair, limit, some, goal_, &ctx_);
    budget_ns -= solver.forecast_ns();
    return budget_ns < 0 ? absl::OkStatus() : solver.Solve(found);
  };
  // That alignment needs enough text before the end.
  const int64_t middle =
      most < limit_ ? std::clamp(longest, ends.first, ends.last + 1) : ends.first;
  RETURN_IF_ERROR(solve(most, {middle, ends.last}));
  return solve(limit_, {ends.first, middle - 1});
}

absl::StatusOr<std::optional<Progressions>> PeriodicSearch::Ends(
    absl::Span<const uint32_t> text, const Interval& ends,
    double budget_ns) const {
  const int64_t margin = 2 * (limit_ + 1) + pattern_.period();
  Progressions found;
  for (const auto& [first, last] : RegularEnds(text, ends)) {
    const int64_t begin = std::max<int64_t>(0, first - pattern_.size() - margin);
    const size_t known = found.size();
    RETURN_IF_ERROR(Search(text.subspan(begin, last + margin - begin),
                           {first - begin, last - begin}, budget_ns, found));
    if (budget_ns < 0) return std::nullopt;
    for (size_t i = known; i < found.size(); ++i) found[i].first += begin;
  }
  return found;
}

}  // namespace stemma
