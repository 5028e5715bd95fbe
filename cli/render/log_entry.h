#pragma once

#include <optional>
#include <string>

#include "cli/versions.h"

namespace stemma {

struct LogStyle {
  bool colour = false;
  std::optional<int64_t> columns;  // Those of the terminal, if it is one.
};

// A version in `log`, as one line with tabs between its columns. A terminal
// gets the author and the day, in place of the time, the length and the
// similarity. `distance` is empty if none is shown.
std::string ShortLogEntry(const VersionInfo& info, const std::string& distance,
                          const LogStyle& style);

// The same as a paragraph, with the whole message. `noun` names the distance.
std::string LongLogEntry(const VersionInfo& info, const std::string& noun,
                         const std::string& distance, const LogStyle& style);

// The same two for a snapshot.
std::string ShortLogEntry(const SnapshotInfo& info, const LogStyle& style);
std::string LongLogEntry(const SnapshotInfo& info, const LogStyle& style);

// " charter.md | 5 lines +++--". A binary document has no `lines`.
std::string StatLine(const std::string& document,
                     const std::optional<DiffStat>& lines,
                     const LogStyle& style);

}  // namespace stemma
