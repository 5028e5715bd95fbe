#pragma once

#include <string>

#include "cli/versions.h"

namespace stemma {

// A version in `log`, as one line with tabs between its columns. `distance` is
// empty if none is shown.
std::string ShortLogEntry(const VersionInfo& info, const std::string& distance,
                          bool colour);

// The same as a paragraph, with the whole message. `noun` names the distance.
std::string LongLogEntry(const VersionInfo& info, const std::string& noun,
                         const std::string& distance, bool colour);

}  // namespace stemma
