#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/unit/seaweed_matrices.h"

namespace stemma {

// Distances between fragments of one pair of texts, as when a paragraph is
// compared with many stretches of a book. The boundary matrix of the repeated
// fragment against the span of the others answers each in O(log n). It is built
// once the queries have cost a quarter of what it would. Not thread-safe.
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
  // The latest queries that share a fragment: their pair, extent and time.
  PairKey run_key_;
  Box run_hull_;
  double spent_ns_ = 0;
  double next_look_ns_ = 0;
};

}  // namespace stemma
