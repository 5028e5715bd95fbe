// What `drop` and `redact` have in common.
#pragma once

#include <string>
#include <vector>

#include "cli/context.h"
#include "versioning/upkeep/repack.h"

namespace stemma {

// --dry-run and --force.
OptionSpecs ErasingOptions();

// Whether a person is there to ask, and has not said that there is no need.
bool ShouldAsk(const Context& context);

// "a@1-3,7". Of many ranges, it gives the first few.
std::string FormatVersions(const VersionRanges& versions);
// The same for several documents, or the first few of them.
std::string FormatVersions(const std::vector<VersionRanges>& list);
std::string VersionsJson(const std::vector<VersionRanges>& list);

}  // namespace stemma
