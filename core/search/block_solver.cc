#include "core/search/block_solver.h"

#include <algorithm>
#include <limits>

#include "core/base/status.h"
#include "core/search/end_costs.h"

namespace stemma {

double PeriodicCellNs(const Tuning& tuning) {
  return 2 * tuning.ns.wavefront_cell;
}

BlockSolver::BlockSolver(const PeriodicPair& pair, int64_t limit,
                         const Interval& ends, SearchGoal goal, RunContext* ctx)
    : ctx_(*ctx), plan_(pair, limit) {
  for (int64_t first = ends.first; first <= ends.last;) {
    Job job{plan_.GroupAt(first, ends.last)};
    first += job.group.count * plan_.block();
    const auto& possible = job.group.possible;
    if (possible.empty()) continue;
    if (goal == SearchGoal::kPositions && job.group.sure) {
      const int64_t begin = job.group.ends.first;
      if (sure_.empty() || sure_.back().last() + 1 != begin) {
        sure_.push_back({begin, 1, 0, limit});
      }
      sure_.back().count += std::min(first, ends.last + 1) - begin;
      continue;
    }
    job.adjoins = !jobs_.empty() && possible.size() == 1 &&
                  jobs_.back().group.possible.size() == 1 &&
                  jobs_.back().group.possible[0].last + 1 == possible[0].first;
    for (const auto& [from, to] : possible) {
      const int64_t diagonals = to - from + 1 + (job.adjoins ? 0 : limit);
      job.wavefronts_ns += static_cast<double>(diagonals * (limit + 1)) *
                           PeriodicCellNs(ctx->tuning());
    }
    forecast_ns_ += job.wavefronts_ns;
    jobs_.push_back(std::move(job));
  }
}

void BlockSolver::PreparePuzzle() {
  constexpr double kTrialShare = 0.2;
  // A block by the puzzle takes at least about this many permutations.
  constexpr double kLeastApplied = 16;
  if (ctx_.engine() == Engine::kHierarchy) {
    puzzle_budget_ns_ = std::numeric_limits<double>::infinity();
  } else if (IsAutomatic(ctx_.engine())) {
    const double least_ns = kLeastApplied * 2 * static_cast<double>(plan_.width()) *
                            ctx_.tuning().ns.push_seaweed;
    double light_ns = 0;
    double saving_ns = 0;
    for (const Job& job : jobs_) {
      if (!job.group.light) continue;
      light_ns += job.wavefronts_ns;
      saving_ns += job.wavefronts_ns - least_ns;
    }
    if (saving_ns > 0) puzzle_budget_ns_ = kTrialShare * light_ns;
  }
  if (puzzle_budget_ns_ > 0 && Puzzle::Fits(plan_)) {
    puzzle_.emplace(&plan_, &ctx_);
  }
}

bool BlockSolver::IsForPuzzle(const Job& job) const {
  return puzzle_ &&
         (job.group.light || (ctx_.engine() == Engine::kHierarchy &&
                              plan_.IsInsideText(plan_.BandOf(job.group))));
}

bool BlockSolver::ByPuzzle(const Job& job, Progressions& found) {
  if (!puzzle_ || !IsForPuzzle(job)) return false;
  puzzle_budget_ns_ += job.wavefronts_ns;
  const auto costs = puzzle_->EndCosts(job.group, puzzle_budget_ns_);
  if (!costs) {
    puzzle_.reset();
    return false;
  }
  Record(job.group, job.group.ends, costs->data(), found);
  return true;
}

void BlockSolver::ByWavefronts(absl::Span<const Job> jobs,
                               Progressions& found) {
  for (size_t part = 0; part < jobs[0].group.possible.size(); ++part) {
    const Interval all{jobs.front().group.possible[part].first,
                       jobs.back().group.possible[part].last};
    const std::vector<int64_t> costs = EndCostsByWavefronts(
        *plan_.pair().pattern, *plan_.pair().text, all, plan_.limit(), ctx_);
    for (const Job& job : jobs) {
      const Interval& ends = job.group.possible[part];
      Record(job.group, ends, &costs[ends.first - all.first], found);
    }
  }
}

void BlockSolver::Record(const BlockGroup& group, const Interval& ends,
                         const int64_t* costs, Progressions& found) {
  for (int64_t end = ends.first; end <= ends.last; ++end) {
    const int64_t cost = costs[end - ends.first];
    if (cost > plan_.limit()) continue;
    size_t& open = open_[end - group.ends.first];
    if (open == SIZE_MAX || found[open].cost != cost ||
        found[open].last() + plan_.block() != end) {
      open = found.size();
      found.push_back({end, plan_.block(), 0, cost});
    }
    found[open].count += group.count;
  }
}

absl::Status BlockSolver::Solve(Progressions& found) {
  // Enough that the sides of their wavefronts hardly count.
  constexpr size_t kMostTogether = 16;
  open_.assign(plan_.block(), SIZE_MAX);
  found.insert(found.end(), sure_.begin(), sure_.end());
  PreparePuzzle();
  for (absl::Span<const Job> rest = jobs_; !rest.empty();) {
    RETURN_IF_ERROR(ctx_.Tick());
    size_t count = 1;
    if (!ByPuzzle(rest[0], found)) {
      while (count < std::min(rest.size(), kMostTogether) &&
             rest[count].adjoins && !IsForPuzzle(rest[count])) {
        ++count;
      }
      ByWavefronts(rest.first(count), found);
    }
    rest.remove_prefix(count);
  }
  return absl::OkStatus();
}

}  // namespace stemma
