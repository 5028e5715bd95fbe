#pragma once

#include <unistd.h>

#include <optional>
#include <string>

#include "cli/context.h"
#include "cli/render/columns.h"

namespace stemma {

// The width that the output should fit, if a person is reading it.
inline std::optional<int64_t> ReaderColumns(const Context& context) {
  if (!context.on_terminal()) return std::nullopt;
  return TerminalColumns(STDOUT_FILENO);
}

// Lines with tabs between their cells: as they are for a script, and fitted for
// a person. See FitTable.
inline std::string ForReader(const Context& context, std::string lines,
                             bool paths = true) {
  const std::optional<int64_t> columns = ReaderColumns(context);
  if (!columns) return lines;
  return FitTable(lines, *columns, paths);
}

// Sentences: as they are for a script, and wrapped for a person.
inline std::string WrappedForReader(const Context& context, std::string text,
                                    int64_t indent = 4) {
  const std::optional<int64_t> columns = ReaderColumns(context);
  if (!columns) return text;
  return Wrapped(text, *columns, indent);
}

}  // namespace stemma
