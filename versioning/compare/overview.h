#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/word_diff.h"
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
  // The word diff from one sample to a later one.
  struct Difference {
    int64_t from = 0;
    int64_t to = 0;
    WordDiff words;
  };

  // A longer text is not compared by words.
  static constexpr int64_t kMostTextBytes = int64_t{32} << 20;

  Grammar* grammar = nullptr;  // Reads the versions.
  Document document;
  std::vector<Version> versions;
  // The first, the head and the latest versions, and others evenly spread.
  std::vector<Sample> samples;
  std::map<int64_t, std::string> authors;  // Of the layers' versions.
  // Of all pairs if the texts are short. Otherwise neighbours come first, then
  // the pairs with the first or the last sample, and the latest of each kind.
  std::vector<Difference> differences;
};

// Requires: samples >= 2. Errors: those of Estimator.
// Cost: a blame for each sample, an estimate for each pair of them, and word
// diffs of about 48 MiB of text in all.
absl::StatusOr<Overview> MakeOverview(Comparator& comparator,
                                      const Document& document, int64_t samples,
                                      const Progress& progress);

}  // namespace stemma
