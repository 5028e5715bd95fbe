// Distances over all the versions of a document.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/comparator.h"
#include "versioning/import.h"

namespace stemma {

// Every version, by number. Cost: a read for each.
absl::StatusOr<std::vector<Version>> AllVersions(Store& store,
                                                 const Document& document);

// The distance from a fixed text to one version after another. Neighbours are
// usually close, so the last answer and the step from it bound the next.
class DistanceSeries {
 public:
  // `comparator` must outlive the series.
  DistanceSeries(Comparator* comparator, Text fixed)
      : comparator_(comparator), fixed_(std::move(fixed)) {}

  absl::StatusOr<int64_t> Next(const Content& content);

 private:
  Comparator* comparator_;
  Text fixed_;
  std::optional<Text> last_;
  int64_t last_distance_ = 0;
};

struct Neighbour {
  int64_t version = 0;
  int64_t distance = 0;
};

// The `count` versions closest to `text`, closest first, and oldest first among
// equals. Lengths and the triangle inequality rule most versions out unread.
absl::StatusOr<std::vector<Neighbour>> Nearest(Comparator& comparator,
                                               const Text& text,
                                               const Document& document,
                                               int64_t count,
                                               const Progress& progress = {});

}  // namespace stemma
