// Fitting text to the width of a terminal. The text must be printable, but may
// have colours.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace stemma {

inline constexpr int64_t kUsualColumns = 80;

// The width of the terminal at `fd`; else $COLUMNS; else the usual.
int64_t TerminalColumns(int fd);

// A Chinese character takes two, and an accent that combines takes none.
int64_t ColumnsOf(std::string_view line);

// `line`, with "…" in place of its end or its start if it is too wide.
std::string CutEnd(std::string_view line, int64_t columns);
std::string CutStart(std::string_view line, int64_t columns);

// Breaks each line at spaces, and indents what it moves down. A `quoted
// command` stays in one piece if it can, and a word always does.
std::string Wrapped(std::string_view text, int64_t columns, int64_t indent);

// Lines up the cells of lines that have tabs between them, and cuts the widest
// until all fits. Times lose their seconds. With `paths`, the first cells lose
// their start instead of their end; without, they are the last to be cut.
std::string FitTable(std::string_view lines, int64_t columns,
                     bool paths = true);

}  // namespace stemma
