#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/lender.h"
#include "versioning/history/store.h"

namespace stemma {

// The texts of `snapshot` that a commit on top of it may have pasted from:
// those at the `changed` paths.
absl::StatusOr<Lender::Sources> PasteSources(
    Store& store, const std::vector<int64_t>& parents,
    std::vector<std::string> changed);

}  // namespace stemma
