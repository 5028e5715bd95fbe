#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "core/plan/distance.h"
#include "core/plan/semi_local.h"
#include "core/tracking/tracker.h"
#include "core/weighted/weighted_matrices.h"

namespace stemma {

// What comparisons over one grammar keep for each other.
struct AlignmentMemory {
  // Both must outlive this. `Store` implements the three members' stores.
  template <typename Store>
  AlignmentMemory(Grammar* grammar, Store* alignments)
      : store(alignments),
        matrices(grammar, alignments),
        semi_local(grammar, &matrices),
        weighted_matrices(alignments) {}
  AlignmentMemory(Grammar* grammar, std::nullptr_t)
      : store(nullptr),
        matrices(grammar, nullptr),
        semi_local(grammar, &matrices),
        weighted_matrices(nullptr) {}

  void LendTo(DistanceOptions& options) {
    options.matrices = &matrices;
    options.weighted_matrices = &weighted_matrices;
  }

  TrackingStore* store;
  SeaweedMatrices matrices;
  SemiLocal semi_local;
  WeightedMatrices weighted_matrices;
};

// Compares symbols as Distance and Align do, from whatever is stored: the
// answer itself, the alignment of nearby versions, or matrices. An engine other
// than kAuto is forced, and takes nothing from the other levels. Not
// thread-safe.
class Aligner {
 public:
  // Both must outlive this.
  Aligner(Grammar* grammar, AlignmentMemory* memory)
      : grammar_(grammar), memory_(memory) {}

  // One question, which builds nothing for later ones.
  absl::StatusOr<Comparison> Compare(const Symbol& from, const Symbol& to,
                                     DistanceOptions options, bool align);

  // The same for `box` of the table, without an alignment.
  absl::StatusOr<Comparison> CompareFragments(const Symbol& from,
                                              const Symbol& to, const Box& box,
                                              const DistanceOptions& options);

  // Starts the next Follow from this pair's alignment, if it is stored.
  absl::Status StartFrom(const Symbol& from, const Symbol& to,
                         const DistanceOptions& options);

  // One of a series of questions about pairs that are near each other. It
  // ignores the options' limits. With `prepare`, many
  // more are expected.
  absl::StatusOr<Comparison> Follow(const Symbol& from, const Symbol& to,
                                    DistanceOptions options, bool prepare);

  // Stores the alignment that Follow has reached, if its symbols are lasting.
  absl::Status Save(const Tuning& tuning);

 private:
  bool CanLookUp(const PairKey& key) const;
  absl::StatusOr<std::unique_ptr<Tracker>> LoadEitherWay(const PairKey& key);
  // The alignment of this pair or of the latest that shares a side, or null.
  absl::StatusOr<std::unique_ptr<Tracker>> LoadNearest(const PairKey& key);
  // Moves `tracker` to `key`, whichever way round it is, or makes one.
  absl::Status Track(std::unique_ptr<Tracker>& tracker, const PairKey& key,
                     bool invest, RunContext& ctx);
  absl::Status AlignPieces(const Tracker& tracker, const PairKey& key,
                           RunContext& ctx, Changes& changes);

  Grammar* grammar_;
  AlignmentMemory* memory_;
  std::unique_ptr<Tracker> tracker_;
};

}  // namespace stemma
