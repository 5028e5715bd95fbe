#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/compare/comparator.h"
#include "versioning/text/progress.h"

namespace stemma {

// A summary of a document's history, which `report` draws.
struct Overview {
  // A stretch of a version, and the version that wrote most of it.
  struct Layer {
    int64_t letters = 0;
    int64_t version = 0;  // 0 for another document's.
  };
  struct Distance {
    int64_t distance = 0;
    bool exact = true;  // Otherwise it is an upper bound.
  };
  struct Sample {
    Version version;
    std::vector<Layer> layers;  // Empty if there were too many to trace.
    std::vector<Distance> from_earlier;  // From each sample before this.
  };

  Grammar* grammar = nullptr;  // Reads the versions.
  Document document;
  std::vector<Version> versions;
  // Evenly spread, with the first and the last.
  std::vector<Sample> samples;
};

// Requires: samples >= 2. Errors: those of Estimator.
// Cost: a blame for each sample, and an estimate for each pair of them.
absl::StatusOr<Overview> MakeOverview(Comparator& comparator,
                                      const Document& document, int64_t samples,
                                      const Progress& progress);

}  // namespace stemma
