// Distances over all the versions of a document.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/compare/comparator.h"
#include "versioning/history/revision.h"
#include "versioning/text/progress.h"

namespace stemma {

// Every version, by number. Cost: a read for each.
absl::StatusOr<std::vector<Version>> AllVersions(Store& store,
                                                 const Document& document);

struct Neighbour {
  int64_t version = 0;
  int64_t distance = 0;
};

// The `count` versions closest to `text`, closest first, and oldest first among
// equals. Lengths, and the triangle inequality where it holds, rule most
// versions out unread.
absl::StatusOr<std::vector<Neighbour>> Nearest(Comparator& comparator,
                                               const Text& text,
                                               const Document& document,
                                               int64_t count,
                                               const Progress& progress = {});

}  // namespace stemma
