#pragma once

#include <string>

#include "cli/versions.h"

namespace stemma {

// One version in `log`.
struct LogEntry {
  const Document& document;
  const Version& version;
  LabelNames labels;
  std::string distance;  // Empty if none is shown.

  // One line, with tabs between its columns.
  std::string Short(bool colour) const;
  // A paragraph, with the whole message. `noun` names the distance.
  std::string Long(const std::string& noun, bool colour) const;
};

}  // namespace stemma
