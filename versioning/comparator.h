#pragma once

#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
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

// What the caller knows of a distance, or wants to.
struct Limits {
  int64_t max = DistanceOptions().max;
  int64_t known_upper = DistanceOptions().known_upper;
};

// Compares texts of one store under one set of options, and lets a series of
// comparisons share their pieces. Errors are those of Select and Distance.
class Comparator {
 public:
  // `store` must outlive the comparator.
  Comparator(Store* store, DistanceOptions options, bool share_pieces);

  Store& store() const { return *store_; }
  DistanceOptions& options() { return options_; }
  const Work& work() const { return work_; }  // Of all calls so far.

  Unit UnitOf(const Text& from, const Text& to) const;
  absl::StatusOr<Sides> Cut(const Text& from, const Text& to) const;

  // Nothing if it exceeds the maximum.
  absl::StatusOr<std::optional<int64_t>> Distance(const Text& from,
                                                  const Text& to,
                                                  const Limits& limits = {});

  // Passes on an optimal edit script, unless the distance exceeds the maximum.
  // Errors, before any operation: ResourceExhausted for one whose text is over
  // kMaxOperationBytes.
  absl::StatusOr<std::optional<int64_t>> Script(
      const Text& from, const Text& to, const Limits& limits,
      absl::FunctionRef<absl::Status(const Operation&)> emit);
  static constexpr int64_t kMaxOperationBytes = int64_t{256} << 20;

  // The lines that differ; see DiffLines.
  absl::StatusOr<Changes> Lines(const Sides& sides);

 private:
  const DistanceOptions& Prepare(const Sides& sides, const Limits& limits);

  Store* store_;
  DistanceOptions options_;
  bool always_bytes_;
  std::optional<PieceMemo> memo_;
  Work work_;
};

}  // namespace stemma
