#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/derived_store.h"
#include "core/model/run_context.h"
#include "core/monge/seaweeds.h"

namespace stemma {

class SeaweedStore : public virtual DerivedStore {
 public:
  virtual absl::StatusOr<std::optional<Seaweeds>> FindMatrix(
      const PairKey& key) = 0;
  virtual absl::Status SaveMatrix(const PairKey& key,
                                  const Seaweeds& matrix) = 0;
};

// The hierarchical alignment structure of Gorbachev and Kociumaka,
// Theorem 5.10: a boundary matrix for a pair of symbols, made from those of two
// smaller pairs. Symbols never change, so neither do matrices. A new version
// needs only the pairs that hold a new symbol, and each is built when first
// asked for.
//
// A symbol that splits a character has no letters of its own; asking for its
// matrix gives Unimplemented. Not thread-safe.
class SeaweedMatrices {
 public:
  static constexpr size_t kDefaultCacheBytes = size_t{256} << 20;

  // `store` may be null. Both must outlive this.
  SeaweedMatrices(Grammar* grammar, SeaweedStore* store,
                  size_t cache_bytes = kDefaultCacheBytes)
      : grammar_(grammar), store_(store), cache_bytes_(cache_bytes) {}

  // Requires: no empty side. Cost: see Estimate.
  absl::StatusOr<std::shared_ptr<const Seaweeds>> Get(const PairKey& key,
                                                      RunContext& ctx);

  // A running estimate of the time to get some matrices.
  struct Estimate {
    double nanoseconds = 0;
    double budget_ns = 0;  // Counting stops beyond this.
    absl::flat_hash_set<PairKey> counted;

    bool exceeded() const { return nanoseconds > budget_ns; }
  };
  absl::Status AddToEstimate(const PairKey& key, const RunContext& ctx,
                             Estimate& estimate);

  // Appends an optimal alignment of `box`, which runs from the left or top of
  // the pair's table to its bottom or right and costs `distance`. The table
  // lies at `origin`. Cost: linear for each level, and a sweep of each leaf
  // passed.
  absl::Status Trace(const PairKey& key, const Box& box, int64_t distance,
                     const Cell& origin, RunContext& ctx, Changes& changes);

 private:
  // The longer side's two symbols, each against the other side.
  struct Halves {
    PairKey first;
    PairKey second;
    bool stacked = false;
  };

  absl::StatusOr<std::optional<Halves>> Halve(const PairKey& key,
                                              const Tuning& tuning);
  // Null unless the matrix is in memory or in the store.
  absl::StatusOr<std::shared_ptr<const Seaweeds>> Find(const PairKey& key);
  absl::StatusOr<Seaweeds> Multiply(const Halves& halves, RunContext& ctx);
  std::shared_ptr<const Seaweeds> Remember(const PairKey& key, Seaweeds matrix);
  bool Storable(const PairKey& key) const;

  std::mutex mutex_;  // Guards the rest among the threads that one Get starts.
  Grammar* grammar_;
  SeaweedStore* store_;
  size_t cache_bytes_;
  size_t bytes_ = 0;
  // Two generations, so that the matrices in use survive a clear-out.
  absl::flat_hash_map<PairKey, std::shared_ptr<const Seaweeds>> young_;
  absl::flat_hash_map<PairKey, std::shared_ptr<const Seaweeds>> old_;
};

}  // namespace stemma
