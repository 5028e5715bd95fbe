#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "versioning/compare/comparator.h"

namespace stemma {

// Bounds on a metric's value.
struct ValueEstimate {
  Bounds bounds;
  // Set by sampling. Its bounds are likely, not certain.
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

  absl::StatusOr<ValueEstimate> Between(const Text& from, const Text& to);

  // The same, starting from the samples that are stored for `earlier`. It
  // stores the new ones, if the store is open for writing. Requires: a seed.
  absl::StatusOr<ValueEstimate> UpdateStored(const Text& from, const Text& to,
                                             const Sides& earlier);

 private:
  absl::StatusOr<ValueEstimate> Sample(const Comparator::Prepared& prepared);

  Comparator& comparator_;
  std::optional<uint64_t> seed_;
};

}  // namespace stemma
