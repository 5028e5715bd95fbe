#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/estimate/tree_distance.h"
#include "core/grammar/grammar.h"
#include "core/model/derived_store.h"
#include "core/model/run_context.h"

namespace stemma {

// The state of a Sampler.
struct SampleRoot {
  // The pair as it was when the cells were last brought up to date.
  Symbol base_from;
  Symbol base_to;
  int64_t radius = 0;
  int64_t value = 0;
  int64_t drift = 0;  // The letters edited since.
  PartId cells = 0;
  int64_t precision = 0;
  int64_t stretch = 0;
};

class SampleStore : public virtual DerivedStore {
 public:
  virtual absl::StatusOr<std::optional<SampleRoot>> FindSampleRoot(
      const PairKey& key, uint64_t seed) = 0;
  virtual absl::Status SaveSampleRoot(const PairKey& key, uint64_t seed,
                                      const SampleRoot& root) = 0;
  virtual absl::StatusOr<std::optional<std::vector<TreeNode>>> FindSampleCells(
      PartId id) = 0;
  virtual absl::StatusOr<PartId> SaveSampleCells(
      const std::vector<TreeNode>& cells) = 0;
};

// The sampled tree distance of a pair, kept under edits of both texts
// (Kociumaka, Mukherjee and Saha, §7). It is probabilistic, and is several
// times the Levenshtein distance; docs/estimates.md has its error.
//
// The tree is stored as subtrees, its cells. Edits are only counted until they
// reach 1/64 of the value. Then the cells near them are rebuilt, and the others
// keep their values, at shifts that follow the text. Not thread-safe.
class Sampler {
 public:
  // `store` may be null. Both pointers must outlive this.
  Sampler(Grammar* grammar, SampleStore* store, uint64_t seed)
      : grammar_(grammar), store_(store), seed_(seed) {}

  // Continues from the state that Save stored for this pair, if there is one.
  absl::Status Load(const PairKey& key);
  // Requires: a value. Does nothing without a store and lasting symbols.
  absl::Status Save();

  // The value for this pair, which should be near the last one.
  // Errors: ResourceExhausted beyond Tuning::max_letters; DeadlineExceeded.
  absl::StatusOr<int64_t> Update(const Symbol& from, const Symbol& to,
                                 RunContext& ctx);

  // The distances that a value most likely stands for.
  static Bounds LikelyDistance(int64_t value, const Box& box);

 private:
  absl::StatusOr<Changes> ChangesBetween(const Symbol& before,
                                         const Symbol& after, int64_t most,
                                         RunContext& ctx);
  absl::Status LoadCells();
  // Moves the cells from the base to the pair, and empties those that changed.
  absl::Status CarryCells(RunContext& ctx);
  void Recut(int64_t radius, const SamplingTuning& tuning);
  absl::Status FillCells(RunContext& ctx);
  absl::Status Refresh(RunContext& ctx);
  TreeShape Shape(const SamplingTuning& tuning) const;

  Grammar* grammar_;
  SampleStore* store_;
  uint64_t seed_;
  std::optional<PairKey> key_;
  SampleRoot root_;
  std::vector<TreeNode> cells_;  // Of the base. Empty if they are not loaded.
};

}  // namespace stemma
