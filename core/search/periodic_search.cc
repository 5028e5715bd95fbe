#include "core/search/periodic_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/status.h"
#include "core/search/block_solver.h"
#include "core/search/weighted_blocks.h"

namespace stemma {

PeriodicSearch::PeriodicSearch(absl::Span<const uint32_t> pattern,
                               int64_t period, int64_t limit, SearchGoal goal,
                               RunContext* ctx)
    : ctx_(*ctx),
      limit_(limit),
      goal_(goal),
      pattern_(pattern, period),
      settling_rows_((limit + 1) * period) {
  LetterStretch longest = pattern_.Run(0);
  for (int64_t run = 1; run <= std::ssize(pattern_.rough()); ++run) {
    if (pattern_.Run(run).size() > longest.size()) longest = pattern_.Run(run);
  }
  word_ = PeriodWord::Make(pattern.subspan(longest.begin, period));
  // One diagonal in a period jumps along its runs, and the others compare.
  cell_ns_ = ctx->tuning().search.periodic_cell_ns *
             (1 + 4 / static_cast<double>(period) +
              (word_ ? std::sqrt(word_->TypicalAgreement()) : 0));
  if (!word_) return;
  pattern_.FindPhases(*word_);
  settling_rows_ = word_->SettlingRows(limit);
  if (ctx->engine() == Engine::kWavefront) return;
  // A heavier pattern is too far from the word for marks to tell much.
  const int64_t cap = 4 * (limit + pattern_.witnesses() + 1);
  locked_ = LockFragments(pattern_, *word_, cap);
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
                                    int64_t offset, const Interval& ends,
                                    Run& run) const {
  PeriodicLetters text(letters, pattern_.period());
  if (word_) text.FindPhases(*word_);
  PeriodicPair pair{&pattern_,          &text,   nullptr, nullptr,
                    SettlingRows(text), cell_ns_};
  LockedFragments locked_text;
  if (word_ && locked_) {
    locked_text = LockFragments(text, *word_, limit_ + locked_->total() + 1);
    pair.locked_pattern = &*locked_;
    pair.locked_text = &locked_text;
  }
  if (run.weighted != nullptr) {
    pair.settling_rows = (limit_ + 1) * pattern_.period();
    pair.levenshtein = false;
    return run.Solve(
        WeightedBlocks(pair, limit_, ends, run.weighted, offset, &ctx_));
  }
  // Both texts can be aligned with the word, and so with each other. Where that
  // keeps under the limit, and has enough text, a narrower band will do.
  Interval wide = ends;
  if (locked_ && goal_ == SearchGoal::kCosts) {
    const int64_t longest = pattern_.size() + limit_;
    const int64_t most = locked_->total() + pattern_.period() / 2 +
                         locked_text.HeaviestWindow(longest);
    const Interval narrow{std::max(ends.first, longest), ends.last};
    if (most < limit_ && narrow.first <= narrow.last) {
      RETURN_IF_ERROR(run.Solve(BlockSolver(pair, most, narrow, goal_, &ctx_)));
      wide.last = narrow.first - 1;
    }
  }
  return run.Solve(BlockSolver(pair, limit_, wide, goal_, &ctx_));
}

absl::StatusOr<std::optional<Progressions>> PeriodicSearch::Ends(
    absl::Span<const uint32_t> text, const Interval& ends, double budget_ns,
    const WeightedLetters* weighted) const {
  const int64_t margin = 2 * (limit_ + 1) + pattern_.period();
  Run run{weighted, budget_ns};
  for (const auto& [first, last] : RegularEnds(text, ends)) {
    const int64_t begin =
        std::max<int64_t>(0, first - pattern_.size() - margin);
    size_t next = run.found.size();
    RETURN_IF_ERROR(Search(text.subspan(begin, last + margin - begin), begin,
                           {first - begin, last - begin}, run));
    if (run.budget_ns < 0) return std::nullopt;
    for (; next < run.found.size(); ++next) run.found[next].first += begin;
  }
  return std::move(run.found);
}

}  // namespace stemma
