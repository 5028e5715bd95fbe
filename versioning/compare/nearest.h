#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/compare/comparator.h"
#include "versioning/history/history.h"
#include "versioning/text/progress.h"

namespace stemma {

struct Neighbour {
  int64_t version = 0;
  int64_t distance = 0;
};

// The `count` of a document's `versions`, which are in order, that are closest
// to `text`: closest first, and oldest first among equals. Most versions are
// never read: they are ruled out by their lengths, or by the triangle
// inequality where it holds.
absl::StatusOr<std::vector<Neighbour>> Nearest(Comparator& comparator,
                                               const Text& text,
                                               std::vector<Version> versions,
                                               int64_t count,
                                               const Progress& progress = {});

}  // namespace stemma
