#include "core/search/block_solver.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "core/base/status.h"
#include "core/search/end_costs.h"

namespace stemma {

BlockSolver::BlockSolver(const PeriodicPair& pair, int64_t limit,
                         const Interval& ends, SearchGoal goal, RunContext* ctx)
    : ctx_(*ctx), plan_(pair, limit) {
  for (BlockGroup& group : plan_.Groups(ends)) {
    if (goal == SearchGoal::kPositions && group.sure) {
      const auto [first, last] = group.ends;
      if (sure_.empty() || sure_.back().last() + 1 != first) {
        sure_.push_back({first, 1, 0, limit});
      }
      sure_.back().count += group.count * (last - first + 1);
      continue;
    }
    Job job{std::move(group)};
    const auto& possible = job.group.possible;
    job.adjoins = !jobs_.empty() && possible.size() == 1 &&
                  jobs_.back().group.possible.size() == 1 &&
                  jobs_.back().group.possible[0].last + 1 == possible[0].first;
    for (const auto& [from, to] : possible) {
      const int64_t diagonals = to - from + 1 + (job.adjoins ? 0 : limit);
      job.wavefronts_ns +=
          static_cast<double>(diagonals * (limit + 1)) * pair.cell_ns;
    }
    forecast_ns_ += job.wavefronts_ns;
    jobs_.push_back(std::move(job));
  }
}

// A guess, in the time to apply a piece: each mark brings fresh pieces, and a
// way around the products above them.
double BlockSolver::PuzzleNs(const BlockGroup& group) const {
  constexpr double kEachBlock = 40;
  constexpr double kEachMark = 12;
  return (kEachBlock + kEachMark * static_cast<double>(group.marks)) * 2 *
         static_cast<double>(plan_.width()) * ctx_.tuning().search.apply_ns;
}

void BlockSolver::PreparePuzzle() {
  constexpr double kTrialShare = 0.2;
  if (ctx_.engine() == Engine::kHierarchy) {
    puzzle_budget_ns_ = std::numeric_limits<double>::infinity();
  } else if (IsAutomatic(ctx_.engine())) {
    double light_ns = 0;
    double saving_ns = 0;
    for (const Job& job : jobs_) {
      if (!job.group.light) continue;
      light_ns += job.wavefronts_ns;
      saving_ns += job.wavefronts_ns - PuzzleNs(job.group);
    }
    if (saving_ns > 0) puzzle_budget_ns_ = kTrialShare * light_ns;
  }
  if (puzzle_budget_ns_ > 0) puzzle_.emplace(&plan_, &ctx_);
}

bool BlockSolver::IsForPuzzle(const Job& job) const {
  return puzzle_ &&
         (job.group.light || (ctx_.engine() == Engine::kHierarchy &&
                              plan_.IsInsideText(plan_.BandOf(job.group))));
}

bool BlockSolver::ByPuzzle(const Job& job, GroupRecorder& recorder) {
  if (!puzzle_ || !IsForPuzzle(job)) return false;
  puzzle_budget_ns_ += job.wavefronts_ns;
  const auto costs = puzzle_->EndCosts(job.group, puzzle_budget_ns_);
  if (!costs) {
    puzzle_.reset();
    return false;
  }
  recorder.Record(job.group, job.group.ends.first, *costs);
  return true;
}

void BlockSolver::ByWavefronts(absl::Span<const Job> jobs,
                               GroupRecorder& recorder) const {
  for (size_t part = 0; part < jobs[0].group.possible.size(); ++part) {
    const Interval all{jobs.front().group.possible[part].first,
                       jobs.back().group.possible[part].last};
    const std::vector<int64_t> costs = EndCostsByWavefronts(
        *plan_.pair().pattern, *plan_.pair().text, all, plan_.limit(), ctx_);
    for (const Job& job : jobs) {
      const Interval& ends = job.group.possible[part];
      recorder.Record(job.group, ends.first,
                      absl::MakeSpan(costs).subspan(
                          ends.first - all.first, ends.last - ends.first + 1));
    }
  }
}

absl::Status BlockSolver::Solve(Progressions& found) {
  // Enough that the sides of their wavefronts hardly count.
  constexpr size_t kMostTogether = 16;
  constexpr double kTickNs = 50e6;  // Between two looks at the deadline.
  GroupRecorder recorder(plan_.block(), plan_.limit(), &found);
  found.insert(found.end(), sure_.begin(), sure_.end());
  PreparePuzzle();
  for (absl::Span<const Job> rest = jobs_; !rest.empty();) {
    RETURN_IF_ERROR(ctx_.Tick());
    size_t count = 1;
    if (!ByPuzzle(rest[0], recorder)) {
      while (count < std::min(rest.size(), kMostTogether) &&
             static_cast<double>(count) * rest[count].wavefronts_ns < kTickNs &&
             rest[count].adjoins && !IsForPuzzle(rest[count])) {
        ++count;
      }
      ByWavefronts(rest.first(count), recorder);
    }
    rest.remove_prefix(count);
  }
  return absl::OkStatus();
}

}  // namespace stemma
