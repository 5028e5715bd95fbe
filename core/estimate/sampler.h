#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "core/estimate/cell_tree.h"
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
  int64_t precision = 0;  // 0 if nothing is pruned.
  int64_t stretch = 0;    // See StretchOf.
  bool carried = false;   // Whether any cell may be older than the base.

  TreeScale scale() const { return {radius, precision}; }
};

class SampleStore : public virtual DerivedStore {
 public:
  virtual absl::StatusOr<std::optional<SampleRoot>> FindSampleRoot(
      const PairKey& key, uint64_t seed) = 0;
  virtual absl::Status SaveSampleRoot(const PairKey& key, uint64_t seed,
                                      const SampleRoot& root) = 0;
  virtual absl::StatusOr<std::optional<TreeCells>> FindSampleCells(
      PartId id) = 0;
  virtual absl::StatusOr<PartId> SaveSampleCells(const TreeCells& cells) = 0;
};

struct SampledDistance {
  int64_t tree_distance = 0;
  Bounds likely;          // On the Levenshtein distance.
  int64_t precision = 0;  // 0 if nothing was pruned.
};

// The sampled tree distance of a pair, kept under edits of both texts
// (Kociumaka, Mukherjee and Saha). It is probabilistic, and is several times
// the Levenshtein distance; docs/estimates.md has its error.
//
// Edits are only counted until they reach half of the least distance that the
// value may stand for. Then the cells that they touch are rebuilt.
// Not thread-safe.
class Sampler {
 public:
  // `store` may be null. Both pointers must outlive this.
  Sampler(Grammar* grammar, SampleStore* store, uint64_t seed)
      : grammar_(grammar), store_(store), seed_(seed) {}

  // Continues from the state that Save stored for this pair, if there is one.
  absl::Status Load(const PairKey& key);
  // Requires: a value. Does nothing without a store and lasting symbols.
  absl::Status Save();

  // The result for this pair, which should be near the last one.
  // Errors: ResourceExhausted beyond Tuning::max_letters; DeadlineExceeded.
  absl::StatusOr<SampledDistance> Update(const Symbol& from, const Symbol& to,
                                         RunContext& ctx);

 private:
  absl::StatusOr<Changes> ChangesBetween(const Symbol& before,
                                         const Symbol& after, int64_t most,
                                         RunContext& ctx);
  // Each of these two leaves the value, radius and precision in root_.
  // Returns false if there are no cells, or their scale no longer fits.
  absl::StatusOr<bool> UpdateCells(RunContext& ctx);
  // Tries scales until one fits the value that it gives.
  absl::Status BuildCells(RunContext& ctx);
  absl::Status Refresh(RunContext& ctx);
  Bounds LikelyDistance() const;

  Grammar* grammar_;
  SampleStore* store_;
  uint64_t seed_;
  std::optional<PairKey> key_;
  SampleRoot root_;
  TreeCells cells_;  // Of the base. Empty if they are not loaded.
};

}  // namespace stemma
