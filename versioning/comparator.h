#pragma once

#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/alignment/locate.h"
#include "core/distance/distance.h"
#include "core/distance/line_diff.h"
#include "core/distance/piece_memo.h"
#include "versioning/operation.h"
#include "versioning/store.h"
#include "versioning/text.h"

namespace stemma {

// The two sides of a comparison, with their fragments cut out.
struct Sides {
  Symbol from;
  Symbol to;
  Unit unit = Unit::kChar;  // Bytes if either side is binary.
};

// What a comparator may take from other comparisons.
struct Reuse {
  bool earlier = true;  // Stored alignments, and matrices of earlier requests.
  bool pieces = false;  // The pieces of its own, which pays over many pairs.
};

// Compares texts of one store under one set of options, and lets a series of
// comparisons share their pieces. Errors are those of Select and Distance.
class Comparator {
 public:
  // `store` must outlive the comparator.
  Comparator(Store* store, DistanceOptions options, Reuse reuse = {});

  Store& store() const { return *store_; }
  DistanceOptions& options() { return options_; }
  const Work& work() const { return work_; }  // Of all calls so far.

  Unit UnitOf(const Text& from, const Text& to) const;
  absl::StatusOr<Sides> Cut(const Text& from, const Text& to) const;

  // Nothing if it exceeds the maximum.
  absl::StatusOr<std::optional<int64_t>> Distance(const Text& from,
                                                  const Text& to,
                                                  int64_t max = kNoLimit);

  // The distance of one of a series of pairs that are near each other, as
  // versions in turn are. With `prepare`, a long series is expected.
  absl::StatusOr<int64_t> Follow(const Text& from, const Text& to,
                                 bool prepare = false);
  // Lets the first Follow continue from the alignment of `earlier`, if stored.
  absl::Status StartFrom(const Text& from, const Text& to,
                         const Sides& earlier);
  // Stores the alignment that Follow has reached, in a store open for writing.
  absl::Status Save() { return aligner_.Save(options_.tuning); }

  // Passes on an optimal edit script, unless the distance exceeds the maximum.
  // Errors, before any operation: ResourceExhausted for one whose text is over
  // kMaxOperationBytes.
  absl::StatusOr<std::optional<int64_t>> Script(
      const Text& from, const Text& to, int64_t max,
      absl::FunctionRef<absl::Status(const Operation&)> emit);
  static constexpr int64_t kMaxOperationBytes = int64_t{256} << 20;

  // Where `pattern` fits best in `text`, counting from the start of the whole.
  absl::StatusOr<Location> BestFit(const Text& pattern, const Text& text);

  // The lines that differ; see DiffLines.
  absl::StatusOr<Changes> Lines(const Sides& sides);

 private:
  const DistanceOptions& Prepare(Unit unit, int64_t max = kNoLimit);

  Store* store_;
  DistanceOptions options_;
  bool always_bytes_;
  std::optional<PieceMemo> memo_;
  std::unique_ptr<AlignmentMemory>
      own_memory_;  // If it may not use the store's.
  AlignmentMemory* memory_;
  Aligner aligner_;
  Work work_;
};

}  // namespace stemma
