#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/changes/line_diff.h"
#include "core/plan/distance.h"
#include "core/plan/locate.h"
#include "core/unit/piece_memo.h"
#include "versioning/compare/lens.h"
#include "versioning/history/operation.h"
#include "versioning/history/store.h"
#include "versioning/metric/metric.h"
#include "versioning/text/text.h"

namespace stemma {

// The two sides of a comparison, with their fragments cut out.
struct Sides {
  Symbol from;
  Symbol to;
  Unit unit = Unit::kChar;  // Bytes if either side is binary.
};

inline constexpr int kMaxThreads = 1024;

// Work on many pairs is arranged so that they share it.
enum class Pairs { kOne, kMany };

// What a comparator may take from other comparisons.
struct Reuse {
  bool earlier = true;  // Stored alignments, and matrices of earlier requests.
  bool pieces = false;  // The pieces of its own, which pays over many pairs.
};

// Compares texts of one store under one metric, and lets a series of
// comparisons share their pieces. Its distances and limits are the metric's
// values. Errors are those of Select, Lens and Distance.
class Comparator {
 public:
  // `store` must outlive the comparator. The metric decides the unit and the
  // costs of `options`.
  Comparator(Store* store, DistanceOptions options, Reuse reuse = {},
             Metric metric = {});

  Store& store() const { return *store_; }
  DistanceOptions& options() { return options_; }
  const Metric& metric() const { return *metric_; }
  const Work& work() const { return work_; }  // Of all calls so far.
  void AddWork(const Work& work) { work_ += work; }

  Unit UnitOf(const Text& from, const Text& to) const;
  absl::StatusOr<Sides> Cut(const Text& from, const Text& to) const;

  // Nothing if it exceeds the maximum.
  absl::StatusOr<std::optional<int64_t>> Distance(const Text& from,
                                                  const Text& to,
                                                  int64_t max = kNoLimit);
  // What the lengths alone say of it.
  absl::StatusOr<int64_t> LeastDistance(const Text& from, const Text& to);
  // Whether distances between texts are symmetric and obey the triangle
  // inequality.
  absl::StatusOr<bool> ObeysTriangles();

  // The distance of one of a series of pairs that are near each other, as
  // versions in turn are. With `prepare`, a long series is expected.
  absl::StatusOr<int64_t> Follow(const Text& from, const Text& to,
                                 bool prepare = false);
  // Lets the first Follow continue from the alignment of `earlier`, if stored.
  absl::Status StartFrom(const Text& from, const Text& to,
                         const Sides& earlier);
  // Stores the alignment that Follow has reached, in a store open for writing.
  absl::Status Save();

  // Stores the index of `text` that serves distances up to `max`; see
  // BandMatrices::Index. Errors: InvalidArgument for a metric that has no use
  // for one, or too high a maximum.
  absl::Status Index(const Text& text, int64_t max, double effort);

  // Passes on an optimal edit script, unless the distance exceeds the maximum.
  // Errors, before any operation: ResourceExhausted for one whose text is over
  // kMaxOperationBytes.
  absl::StatusOr<std::optional<int64_t>> Script(
      const Text& from, const Text& to, int64_t max,
      absl::FunctionRef<absl::Status(const Operation&)> emit);
  static constexpr int64_t kMaxOperationBytes = int64_t{256} << 20;

  // Two texts through the lens of their unit. The options are set to the lens
  // and to `max`, and all of it holds until the next call of any method.
  struct Viewed {
    Lens* lens = nullptr;
    View view;
    Unit unit = Unit::kChar;  // Of the source.
  };
  absl::StatusOr<Viewed> Look(const Text& from, const Text& to,
                              int64_t max = kNoLimit);

  // An optimal alignment of the metric's letters.
  struct Alignment {
    std::optional<int64_t> distance;
    Changes changes;
    Box whole;
    bool substitutes = true;  // Otherwise a change deletes, and then inserts.
    Viewed viewed;
  };
  absl::StatusOr<Alignment> AlignLetters(const Text& from, const Text& to,
                                         int64_t max);

  // Where `pattern` fits best in `text`, counting from the start of the whole.
  absl::StatusOr<Location> BestFit(const Text& pattern, const Text& text);

  // The lines that differ in more than what is ignored; see DiffLines.
  absl::StatusOr<Changes> Lines(const Sides& sides);

 private:
  absl::StatusOr<Lens*> LensFor(Unit unit);
  absl::StatusOr<Viewed> Look(const Sides& sides, int64_t max = kNoLimit);
  // The value of a result, whose work is counted.
  absl::StatusOr<std::optional<int64_t>> Finish(
      const absl::StatusOr<Comparison>& result, const Viewed& viewed);
  // Letters in a grammar of their own have no stored alignment, so their
  // value is stored under this key, if their sources last.
  std::optional<PairKey> SourceKey(const Sides& sides) const;
  absl::Status Emit(const Viewed& viewed, const Changes& bytes,
                    absl::FunctionRef<absl::Status(const Operation&)> emit);

  Store* store_;
  DistanceOptions options_;
  std::unique_ptr<const Metric> metric_;
  std::optional<PieceMemo> memo_;
  // If it may not use the store's.
  std::unique_ptr<AlignmentMemory> own_memory_;
  AlignmentMemory* memory_;
  std::array<std::unique_ptr<Lens>, 2> lenses_;  // By unit.
  std::optional<std::pair<Sides, int64_t>> followed_;
  Work work_;
};

}  // namespace stemma
