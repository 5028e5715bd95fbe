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
  double PuzzleNs(const BlockGroup& group) const;
  bool IsForPuzzle(const Job& job) const;
  bool ByPuzzle(const Job& job, GroupRecorder& recorder);
  void ByWavefronts(absl::Span<const Job> jobs, GroupRecorder& recorder) const;

  RunContext& ctx_;
  const BlockPlan plan_;
  std::vector<Job> jobs_;
  Progressions sure_;  // Ends that need no work, if costs are not wanted.
  double forecast_ns_ = 0;
  std::optional<Puzzle> puzzle_;
  double puzzle_budget_ns_ = 0;
};

}  // namespace stemma
