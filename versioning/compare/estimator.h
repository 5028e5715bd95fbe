#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "versioning/compare/comparator.h"

namespace stemma {

// A range of a metric's values.
struct Guess {
  Bounds bounds;
  // From sampling, whose bounds are only likely.
  std::optional<int64_t> tree_distance;
};

// Estimates distances under a comparator's metric: by EstimateDistance, or with
// a seed by a Sampler that follows a series of pairs.
// Errors: theirs; InvalidArgument for sampling under costs other than unit.
class Estimator {
 public:
  // `comparator` must outlive this, and serve no other estimator.
  Estimator(Comparator* comparator, std::optional<uint64_t> seed)
      : comparator_(*comparator), seed_(seed) {}

  absl::StatusOr<Guess> Between(const Text& from, const Text& to);

  // The same, from the samples that are stored for `earlier`. It stores its
  // own, in a store open for writing. Requires: a seed.
  absl::StatusOr<Guess> Keep(const Text& from, const Text& to,
                             const Sides& earlier);

 private:
  absl::StatusOr<Guess> Sample(const Comparator::Viewed& viewed);

  Comparator& comparator_;
  std::optional<uint64_t> seed_;
};

}  // namespace stemma
