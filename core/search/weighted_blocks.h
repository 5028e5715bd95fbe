#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/search/block_plan.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {

// BlockSolver's twin for other costs. The plan's limit is the most edits that
// the options' maximum can pay for. A block's gaps are cut out of copies of the
// texts, and the weighted sweep takes what is left.
class WeightedBlocks {
 public:
  // Plans `ends`. `letters` are the pair's, except that the pair's text begins
  // at `offset` of theirs. The pointers must outlive this.
  WeightedBlocks(const PeriodicPair& pair, int64_t edits, const Interval& ends,
                 const WeightedLetters* letters, int64_t offset,
                 RunContext* ctx);

  double forecast_ns() const { return forecast_ns_; }

  // Appends the ends of occurrences. Errors: DeadlineExceeded.
  absl::Status Solve(Progressions& found) const;

 private:
  // The rows that the group can do without: whole periods, in order.
  std::vector<LetterStretch> SpareRows(const BlockGroup& group) const;
  absl::StatusOr<std::vector<int64_t>> EndCosts(const BlockGroup& group) const;

  RunContext& ctx_;
  const BlockPlan plan_;
  const WeightedLetters& letters_;
  const int64_t offset_;
  std::vector<BlockGroup> groups_;
  double forecast_ns_ = 0;
};

}  // namespace stemma
