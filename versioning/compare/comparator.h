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
#include "versioning/compare/translator.h"
#include "versioning/history/operation.h"
#include "versioning/history/store.h"
#include "versioning/metric/metric.h"
#include "versioning/text/text.h"

namespace stemma {

// The two texts of a comparison. Where a fragment was named, only that.
struct Sides {
  Symbol from;
  Symbol to;
  Unit unit = Unit::kChar;  // Bytes if either side is binary.
  absl::Status readable;    // An error if the metric cannot read a side.
};

inline constexpr int kMaxThreads = 1024;

// Whether a request compares one pair, or many that should share their work.
enum class Pairs { kOne, kMany };

// What a comparator may take from other comparisons.
struct Reuse {
  bool earlier = true;  // Stored alignments, and matrices of earlier requests.
  bool pieces = false;  // Pieces that it solved for its own earlier pairs.
};

// Compares texts of one store under one metric. Distances and limits here are
// the metric's values; see Metric.
// Errors: those of Select, Translator and Distance.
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
  absl::StatusOr<Sides> SelectSides(const Text& from, const Text& to) const;

  // Nothing if it exceeds the maximum.
  absl::StatusOr<std::optional<int64_t>> Distance(const Text& from,
                                                  const Text& to,
                                                  int64_t max = kNoLimit);
  // A lower bound, from the lengths alone.
  absl::StatusOr<int64_t> LeastDistance(const Text& from, const Text& to);
  // True only if distances are symmetric too.
  absl::StatusOr<bool> ObeysTriangleInequality();

  // The distance of the next pair in a series where each differs little from
  // the last. It updates the last alignment; see Tracker.
  // Errors: also DeadlineExceeded if the outlook puts the update off.
  absl::StatusOr<int64_t> Follow(const Text& from, const Text& to,
                                 const Outlook& outlook = {});
  // The same, or nothing if it exceeds the maximum.
  absl::StatusOr<std::optional<int64_t>> FollowUpTo(const Text& from,
                                                    const Text& to, int64_t max,
                                                    const Outlook& outlook);
  // Lets the first Follow continue from the stored alignment of this pair, or
  // else of `earlier`.
  absl::Status StartFrom(const Text& from, const Text& to,
                         const Sides& earlier);
  // Stores the alignment that Follow has reached, in a store open for writing.
  absl::Status Save();

  // Stores the index of `text` that serves distances up to `max`; see
  // BandMatrices::Index. Errors: InvalidArgument for a metric that has no use
  // for one, or too high a maximum.
  absl::Status Index(const Text& text, int64_t max, double effort);

  // Emits an optimal edit script, unless the distance exceeds the maximum.
  // Errors, before any operation: ResourceExhausted for one whose text is over
  // kMaxOperationBytes.
  absl::StatusOr<std::optional<int64_t>> Script(
      const Text& from, const Text& to, int64_t max,
      absl::FunctionRef<absl::Status(const Operation&)> emit);
  static constexpr int64_t kMaxOperationBytes = int64_t{256} << 20;

  // Translates two texts for the engines, and sets options() to match them and
  // `max`. The result is valid until the next call of any method.
  struct Prepared {
    Translator* translator = nullptr;
    Translation translation;
    Unit unit = Unit::kChar;  // Of the source.
  };
  absl::StatusOr<Prepared> Prepare(const Text& from, const Text& to,
                                   int64_t max = kNoLimit);

  // An optimal alignment of the metric's letters.
  struct Alignment {
    std::optional<int64_t> distance;
    Changes changes;
    Box whole;
    bool substitutes = true;  // Otherwise a change deletes, and then inserts.
    Prepared prepared;
  };
  absl::StatusOr<Alignment> AlignLetters(const Text& from, const Text& to,
                                         int64_t max);

  // Where `pattern` fits best in `text`. If that is a fragment, positions still
  // count from the start of the whole text.
  absl::StatusOr<Location> BestFit(const Text& pattern, const Text& text);

  // The lines that differ in more than what is ignored; see DiffLines.
  absl::StatusOr<Changes> Lines(const Sides& sides);

 private:
  absl::StatusOr<Translator*> TranslatorFor(Unit unit);
  absl::StatusOr<Prepared> Prepare(const Sides& sides, int64_t max = kNoLimit,
                                   bool lazily = false);
  // Adds the result's work, and turns its distance into a value.
  absl::StatusOr<std::optional<int64_t>> Finish(
      const absl::StatusOr<Comparison>& result, const Prepared& prepared);
  absl::Status Emit(const Prepared& prepared, const Changes& bytes,
                    absl::FunctionRef<absl::Status(const Operation&)> emit);

  Store* store_;
  DistanceOptions options_;
  std::unique_ptr<const Metric> metric_;
  std::optional<PieceMemo> memo_;
  // Stands in for the store's when earlier results may not be used.
  std::unique_ptr<AlignmentMemory> own_memory_;
  AlignmentMemory* memory_;
  std::array<std::unique_ptr<Translator>, 2> translators_;  // By unit.
  std::optional<Unit> followed_;  // The unit of the last Follow.
  Work work_;
};

}  // namespace stemma
