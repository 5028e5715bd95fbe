// The hierarchical alignment structure (Gorbachev and Kociumaka, Theorem 5.10):
// the boundary matrix of a pair of symbols, built on demand from two smaller
// ones. If X = AB, that of (X, Y) is the product of (A, Y) and (B, Y). A new
// version needs only the pairs that hold a new symbol.
//
// Cost: the area of each distinct pair of leaves, and O(s log s) for each
// product along a border of s letters.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>

#include "absl/status/statusor.h"
#include "core/model/hierarchy.h"
#include "core/model/run_context.h"
#include "core/monge/seaweeds.h"

namespace stemma {

using SharedSeaweeds = std::shared_ptr<const Seaweeds>;

class SeaweedStore : public virtual DerivedStore {
 public:
  virtual absl::StatusOr<std::optional<Seaweeds>> FindMatrix(
      const PairKey& key) = 0;
  virtual absl::Status SaveMatrix(const PairKey& key,
                                  const Seaweeds& matrix) = 0;
};

// Errors: Unimplemented for a symbol that splits a character. Not thread-safe.
class SeaweedMatrices {
 public:
  // `store` may be null. Both must outlive this.
  SeaweedMatrices(Grammar* grammar, SeaweedStore* store)
      : grammar_(grammar), store_(store) {}

  // Requires: no empty side.
  absl::StatusOr<SharedSeaweeds> Get(const PairKey& key, RunContext& ctx);

  absl::Status AddToEstimate(const PairKey& key, const RunContext& ctx,
                             BuildEstimate& estimate);

  // Appends an optimal alignment of `box`, which runs from the left or top of
  // the pair's table to its bottom or right and costs `distance`. The table
  // lies at `origin`. Cost: linear for each level, and a sweep of each leaf
  // passed.
  absl::Status Trace(const PairKey& key, const Box& box, int64_t distance,
                     const Cell& origin, RunContext& ctx, Changes& changes);

 private:
  absl::StatusOr<std::optional<Halves>> Halve(const PairKey& key,
                                              const MatrixTuning& tuning);
  // Null unless the matrix is in memory or in the store.
  absl::StatusOr<SharedSeaweeds> Find(const PairKey& key);
  absl::StatusOr<Seaweeds> Multiply(const Halves& halves, RunContext& ctx);

  std::mutex mutex_;  // Guards the rest while Get runs threads.
  Grammar* grammar_;
  SeaweedStore* store_;
  MatrixCache<PairKey, Seaweeds> cache_;
};

}  // namespace stemma
