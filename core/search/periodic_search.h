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
#include "core/weighted/weighted_letters.h"

namespace stemma {

// Search for a pattern that has few defects under a
// period (Charalampopoulos, Kociumaka and Wellnitz, §3 to §6). A BlockPlan says
// which ends need work, and a BlockSolver does it. Engine::kWavefront leaves
// out the locked fragments.
class PeriodicSearch {
 public:
  static constexpr double kNoBudget = std::numeric_limits<double>::infinity();

  // `limit` is a number of edits. `pattern` and `ctx` must outlive this.
  // Requires: 0 < period <= the pattern's length. Cost: about linear.
  PeriodicSearch(absl::Span<const uint32_t> pattern, int64_t period,
                 int64_t limit, SearchGoal goal, RunContext* ctx);

  // The time of a wavefront's cell, where the text is like the pattern.
  double cell_ns() const { return cell_ns_; }

  // Those of `ends` at which an occurrence within the limit ends, or nothing if
  // finding them is forecast to take over `budget_ns`. Costs are Levenshtein's.
  // But if `weighted` is given, they are its own, within the options' maximum;
  // it has the same texts, and may tell more of their letters apart.
  // Errors: DeadlineExceeded.
  // Cost: linear, and the blocks that need work. For d defects in the pattern
  // and in any stretch of the text as long, those are O(d^2) for each such
  // stretch if the period is constant. docs/search.md has the other cases.
  absl::StatusOr<std::optional<Progressions>> Ends(
      absl::Span<const uint32_t> text, const Interval& ends,
      double budget_ns = kNoBudget,
      const WeightedLetters* weighted = nullptr) const;

 private:
  std::vector<Interval> RegularEnds(absl::Span<const uint32_t> text,
                                    const Interval& ends) const;
  int64_t SettlingRows(const PeriodicLetters& text) const;
  // What one call of Ends has found, and may still spend.
  struct Run {
    const WeightedLetters* weighted = nullptr;
    double budget_ns = 0;
    Progressions found;

    template <typename Solver>
    absl::Status Solve(Solver&& solver) {
      budget_ns -= solver.forecast_ns();
      return budget_ns < 0 ? absl::OkStatus() : solver.Solve(found);
    }
  };

  // `letters` begin at `offset` of the text, and positions count from them.
  absl::Status Search(absl::Span<const uint32_t> letters, int64_t offset,
                      const Interval& ends, Run& run) const;

  RunContext& ctx_;
  const int64_t limit_;
  const SearchGoal goal_;
  PeriodicLetters pattern_;
  std::optional<PeriodWord> word_;  // That of the pattern's longest run.
  std::optional<LockedFragments> locked_;
  int64_t settling_rows_;  // Where both texts repeat the word.
  double cell_ns_ = 0;
};

}  // namespace stemma
