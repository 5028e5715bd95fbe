#include "cli/render/columns.h"

#include <sys/ioctl.h>

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <cwchar>
#include <vector>

#include "core/base/lines.h"
#include "core/base/utf8.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

constexpr std::string_view kCutMark = "…";
constexpr int64_t kCellGap = 2;

struct Glyph {
  std::string_view bytes;
  int64_t columns = 0;

  bool is_colour() const { return bytes[0] == '\x1b'; }
};

int64_t ColumnsOfCharacter(std::string_view bytes) {
  // The user's locale may well be "C", in which nothing has a width.
  static auto* const kUnicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (kUnicode == nullptr) return 1;
  std::vector<uint32_t> code_points;
  AppendCodePoints(bytes, code_points);
  auto* const before = uselocale(kUnicode);
  const int columns = wcwidth(static_cast<wchar_t>(code_points[0]));
  uselocale(before);
  return columns < 0 ? 1 : columns;
}

std::vector<Glyph> GlyphsOf(std::string_view line) {
  std::vector<Glyph> glyphs;
  while (!line.empty()) {
    Glyph& glyph = glyphs.emplace_back();
    if (line[0] == '\x1b') {
      glyph = {line.substr(0, std::min(line.find('m'), line.size() - 1) + 1)};
    } else {
      glyph.bytes = line.substr(0, CharStartAtOrAfter(line, 1));
      glyph.columns =
          glyph.bytes.size() == 1 ? 1 : ColumnsOfCharacter(glyph.bytes);
    }
    line.remove_prefix(glyph.bytes.size());
  }
  return glyphs;
}

// Puts the mark in place of the glyphs that do not fit, but keeps all colours.
template <typename Iterator>
void CutGlyphs(Iterator glyph, Iterator end, int64_t room) {
  bool cut = false;
  for (; glyph != end; ++glyph) {
    room -= glyph->columns;
    if (room >= 1 || glyph->is_colour()) continue;
    glyph->bytes = cut ? "" : kCutMark;
    cut = true;
  }
}

std::string Joined(const std::vector<Glyph>& glyphs) {
  std::string line;
  for (const Glyph& glyph : glyphs) line += glyph.bytes;
  return line;
}

// The first word of `line`, or a quoted command if that fits in `room`.
std::string_view UnbrokenStart(std::string_view line, int64_t room) {
  if (line.starts_with('`')) {
    const std::string_view quoted =
        line.substr(0, line.find(' ', line.find('`', 1)));
    if (ColumnsOf(quoted) <= room) return quoted;
  }
  return line.substr(0, line.find(' '));
}

// "2026-05-01T09:30:15.250Z" is "2026-05-01 09:30Z".
std::string CellOf(std::string_view text) {
  if (text.size() < 20 || text[10] != 'T' || !ParseTime(text)) {
    return std::string(text);
  }
  return std::string(text.substr(0, 16)).replace(10, 1, " ") + "Z";
}

std::vector<std::string> CellsOf(std::string_view line) {
  std::vector<std::string> cells;
  for (size_t begin = 0, end = 0; end != std::string_view::npos;
       begin = end + 1) {
    end = line.find('\t', begin);
    cells.push_back(CellOf(line.substr(begin, end - begin)));
  }
  return cells;
}

// With `spare_first`, the first cells are cut only when little else is left.
void Narrow(std::vector<int64_t>& widths, int64_t columns, bool spare_first) {
  constexpr int64_t kLittleColumns = 5;
  int64_t total = -kCellGap;
  for (int64_t& width : widths) {
    width = std::min(width, columns);
    if (width > 0) total += width + kCellGap;
  }
  for (; total > columns; --total) {
    auto widest = std::max_element(widths.begin() + 1, widths.end());
    if ((!spare_first || *widest <= kLittleColumns) && widths[0] >= *widest) {
      widest = widths.begin();
    }
    if (*widest > 1) --*widest;
  }
}

}  // namespace

int64_t TerminalColumns(int fd) {
  constexpr int64_t kFewestColumns = 40;
  winsize size{};
  int64_t columns = ioctl(fd, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
  if (const char* set = std::getenv("COLUMNS");
      columns == 0 && set != nullptr) {
    columns = std::strtol(set, nullptr, 10);
  }
  return columns <= 0 ? kUsualColumns : std::max(columns, kFewestColumns);
}

int64_t ColumnsOf(std::string_view line) {
  int64_t columns = 0;
  for (const Glyph& glyph : GlyphsOf(line)) columns += glyph.columns;
  return columns;
}

std::string CutEnd(std::string_view line, int64_t columns) {
  if (ColumnsOf(line) <= columns) return std::string(line);
  std::vector<Glyph> glyphs = GlyphsOf(line);
  CutGlyphs(glyphs.begin(), glyphs.end(), columns);
  return Joined(glyphs);
}

std::string CutStart(std::string_view line, int64_t columns) {
  if (ColumnsOf(line) <= columns) return std::string(line);
  std::vector<Glyph> glyphs = GlyphsOf(line);
  CutGlyphs(glyphs.rbegin(), glyphs.rend(), columns);
  return Joined(glyphs);
}

std::string Wrapped(std::string_view text, int64_t columns, int64_t indent) {
  std::string wrapped;
  while (!text.empty()) {
    const std::string_view whole = TakeLine(text);
    std::string_view line = FirstLine(whole);
    for (int64_t used = 0; !line.empty();) {
      size_t spaces = std::min(line.find_first_not_of(' '), line.size());
      line.remove_prefix(spaces);
      const std::string_view word = UnbrokenStart(line, columns - indent);
      line.remove_prefix(word.size());
      const int64_t width = ColumnsOf(word);
      if (used > indent &&
          used + static_cast<int64_t>(spaces) + width > columns) {
        wrapped += '\n';
        used = 0;
        spaces = indent;
      }
      wrapped.append(spaces, ' ').append(word);
      used += static_cast<int64_t>(spaces) + width;
    }
    if (whole.ends_with('\n')) wrapped += '\n';
  }
  return wrapped;
}

std::string FitTable(std::string_view lines, int64_t columns, bool paths) {
  std::vector<std::vector<std::string>> rows;
  std::vector<int64_t> widths;
  while (!lines.empty()) {
    const auto& cells = rows.emplace_back(CellsOf(FirstLine(TakeLine(lines))));
    if (cells.size() == 1) continue;
    widths.resize(std::max(widths.size(), cells.size()));
    for (size_t i = 0; i < cells.size(); ++i) {
      widths[i] = std::max(widths[i], ColumnsOf(cells[i]));
    }
  }
  Narrow(widths, columns, /*spare_first=*/!paths);
  std::string table;
  for (const std::vector<std::string>& cells : rows) {
    std::string line = cells.size() == 1 ? cells[0] : "";
    for (size_t i = 0; i < cells.size() && cells.size() > 1; ++i) {
      if (widths[i] == 0) continue;
      const std::string cell =
          (i == 0 && paths ? CutStart : CutEnd)(cells[i], widths[i]);
      line.append(cell).append(widths[i] - ColumnsOf(cell) + kCellGap, ' ');
    }
    table.append(line, 0, line.find_last_not_of(' ') + 1).push_back('\n');
  }
  return table;
}

}  // namespace stemma
