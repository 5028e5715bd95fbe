#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/model/run_context.h"
#include "core/search/block_plan.h"
#include "core/search/starts.h"

namespace stemma {

// Search under Levenshtein costs for a pattern that has few defects under a
// period (Charalampopoulos, Kociumaka and Wellnitz, §3 to §6). A BlockPlan says
// which ends need work, and a BlockSolver does it. Engine::kWavefront leaves
// out the locked fragments.
class PeriodicSearch {
 public:
  static constexpr double kNoBudget = std::numeric_limits<double>::infinity();

  // `pattern` and `ctx` must outlive this.
  // Requires: 0 < period <= the pattern's length. Cost: about linear.
  PeriodicSearch(absl::Span<const uint32_t> pattern, int64_t period,
                 int64_t limit, SearchGoal goal, RunContext* ctx);

  // Those of `ends` at which an occurrence within the limit ends, or nothing if
  // finding them is forecast to take over `budget_ns`.
  // Errors: DeadlineExceeded.
  // Cost: linear, and the blocks that need work. For d defects in the pattern
  // and in any stretch of the text as long, those are O(d^2) for each such
  // stretch if the period is constant. docs/search.md has the other cases.
  absl::StatusOr<std::optional<Progressions>> Ends(
      absl::Span<const uint32_t> text, const Interval& ends,
      double budget_ns = kNoBudget) const;

 private:
  std::vector<Interval> RegularEnds(absl::Span<const uint32_t> text,
                                    const Interval& ends) const;
  int64_t SettlingRows(const PeriodicLetters& text) const;
  // Appends to `found`, unless that would overdraw `budget_ns`.
  absl::Status Search(absl::Span<const uint32_t> letters, const Interval& ends,
                      double& budget_ns, Progressions& found) const;

  RunContext& ctx_;
  const int64_t limit_;
  const SearchGoal goal_;
  PeriodicLetters pattern_;
  std::optional<PeriodWord> word_;  // That of the pattern's longest run.
  std::optional<LockedFragments> locked_;
  int64_t settling_rows_;  // Where both texts repeat the word.
};

}  // namespace stemma
