#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "versioning/compare/overview.h"

namespace stemma {

// The page of `report`, which needs no other file. It holds each distinct line
// of the samples once, for the diffs; a sample that is binary, or would take
// the lines over 32 MiB, has none.
absl::StatusOr<std::string> ReportPage(const Overview& overview);

}  // namespace stemma
