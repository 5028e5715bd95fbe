#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/unit/seaweed_matrices.h"

namespace stemma {

// Answers many questions about fragments of one pair of texts from one matrix.
//
// When one fragment keeps being compared with different fragments of the other
// text, the matrix of it against their span answers each in O(log n). The
// matrix is built once the questions have cost a quarter of what it would;
// stored matrices make that sooner. Not thread-safe.
class SemiLocal {
 public:
  // Both must outlive this.
  SemiLocal(Grammar* grammar, SeaweedMatrices* matrices)
      : grammar_(grammar), matrices_(matrices) {}

  // The distance across `box` in the table of `key`, or nothing if it is better
  // computed directly. The caller then reports the work with Spent.
  absl::StatusOr<std::optional<int64_t>> Distance(const PairKey& key,
                                                  const Box& box,
                                                  RunContext& ctx);
  void Spent(double nanoseconds) { spent_ns_ += nanoseconds; }

 private:
  struct Known {
    PairKey key;
    Box cover;
    SeaweedOracle oracle;
  };

  // The box whose matrix would serve this question and those like it, if any.
  std::optional<Box> Cover(const PairKey& key, const Box& box, bool at_once);
  absl::StatusOr<bool> Build(const PairKey& key, const Box& cover,
                             RunContext& ctx);

  Grammar* grammar_;
  SeaweedMatrices* matrices_;
  std::vector<Known> known_;  // A few, the latest last.
  // The run of questions that share a fragment: their pair, hull and cost.
  PairKey run_key_;
  Box run_hull_;
  double spent_ns_ = 0;
  double next_look_ns_ = 0;
};

}  // namespace stemma
