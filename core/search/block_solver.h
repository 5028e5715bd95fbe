#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/model/run_context.h"
#include "core/search/block_plan.h"
#include "core/search/puzzle.h"

namespace stemma {

// The time of a wavefront's cell on nearly periodic letters.
double PeriodicCellNs(const Tuning& tuning);

// Finds the costs in the blocks of a plan that need work. Heavy blocks go to
// wavefronts. Light ones go to a Puzzle for as long as it keeps within what
// wavefronts would have cost, plus a share of their total to get started.
// Engine::kHierarchy gives it every block that it can take; kWavefront and
// kGuided, none.
class BlockSolver {
 public:
  // Plans `ends`. The pointers in both must outlive this.
  BlockSolver(const PeriodicPair& pair, int64_t limit, const Interval& ends,
              SearchGoal goal, RunContext* ctx);
  BlockSolver(const BlockSolver&) = delete;
  BlockSolver& operator=(const BlockSolver&) = delete;

  // What Solve would take by wavefronts alone.
  double forecast_ns() const { return forecast_ns_; }

  // Appends the ends of occurrences. Errors: DeadlineExceeded.
  absl::Status Solve(Progressions& found);

 private:
  struct Job {
    BlockGroup group;
    double wavefronts_ns = 0;
    bool adjoins = false;  // Its ends can share wavefronts with those before.
  };

  void PreparePuzzle();
  bool IsForPuzzle(const Job& job) const;
  bool ByPuzzle(const Job& job, Progressions& found);
  void ByWavefronts(absl::Span<const Job> jobs, Progressions& found);
  // `costs` are those of `ends`, in the group's first block.
  void Record(const BlockGroup& group, const Interval& ends,
              const int64_t* costs, Progressions& found);

  RunContext& ctx_;
  const BlockPlan plan_;
  std::vector<Job> jobs_;
  Progressions sure_;  // Ends that need no work, if costs are not wanted.
  double forecast_ns_ = 0;
  std::optional<Puzzle> puzzle_;
  double puzzle_budget_ns_ = 0;
  // For each place in a block, the progression that the last block added to.
  std::vector<size_t> open_;
};

}  // namespace stemma
