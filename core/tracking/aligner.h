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
      : matrices(grammar, nullptr),
        semi_local(grammar, &matrices),
        weighted_matrices(nullptr) {}

  void LendTo(DistanceOptions& options) {
    options.matrices = &matrices;
    options.weighted_matrices = &weighted_matrices;
  }

  TrackingStore* store = nullptr;
  SeaweedMatrices matrices;
  SemiLocal semi_local;
  WeightedMatrices weighted_matrices;
};

// Compares the letters of two texts as Distance and Align do, from whatever is
// stored: the answer itself, the alignment of nearby versions, or matrices. An
// engine other than kAuto is forced. Not thread-safe.
class Aligner {
 public:
  // `memory` is that of the source's grammar. `store` keeps the alignments of
  // its texts, and may be null. The pointers must outlive this.
  Aligner(LetterSource* source, AlignmentMemory* memory, TrackingStore* store)
      : source_(source), memory_(memory), store_(store) {}

  // One question, which builds nothing for later ones.
  absl::StatusOr<Comparison> Compare(const Children& texts,
                                     DistanceOptions options, bool align);

  // The same for `box` of the table, without an alignment.
  // Requires: a source of PlainLetters.
  absl::StatusOr<Comparison> CompareFragments(const Children& texts,
                                              const Box& box,
                                              const DistanceOptions& options);

  // Starts the next Follow from the first of these pairs whose alignment is
  // stored.
  absl::Status StartFrom(std::initializer_list<Children> pairs,
                         const DistanceOptions& options);

  // One of a series of questions about pairs that are near each other. The
  // weights of `options` must outlive this.
  // Errors: those of Distance; also DeadlineExceeded if the outlook puts the
  // update off, after the floors that it had measured are saved.
  absl::StatusOr<Comparison> Follow(const Children& texts,
                                    DistanceOptions options, Outlook outlook);

  // Stores the alignment that Follow has reached, if its symbols are lasting.
  absl::Status Save();

 private:
  using MaybeTracker = absl::StatusOr<std::unique_ptr<Tracker>>;

  absl::StatusOr<std::optional<int64_t>> StoredDistance(
      const PairKey& key, const DistanceOptions& options);
  absl::StatusOr<Box> Whole(const Children& texts);
  absl::StatusOr<Comparison> Afresh(const Children& texts,
                                    const DistanceOptions& options, bool align);
  // Null if the pair is not stored, either way round.
  MaybeTracker Load(const PairKey& key, const DistanceOptions& options);
  // The same for this pair, or else for the latest that shares a side.
  MaybeTracker LoadNearest(const PairKey& key, const DistanceOptions& options);
  // Moves `tracker` to `key`, whichever way round it is, or makes one.
  absl::StatusOr<Tracker::Outcome> Track(std::unique_ptr<Tracker>& tracker,
                                         const PairKey& key,
                                         const Outlook& outlook,
                                         RunContext& ctx);
  // The bounds in a step's DeadlineExceeded are not those of the pair.
  absl::Status NameBounds(const absl::Status& status, const PairKey& key,
                          const DistanceOptions& options);

  LetterSource* source_;
  AlignmentMemory* memory_;
  TrackingStore* store_;
  std::unique_ptr<Tracker> tracker_;
};

}  // namespace stemma
