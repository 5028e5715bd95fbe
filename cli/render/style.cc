#include "cli/render/style.h"

#include <array>

#include "absl/strings/str_replace.h"
#include "cli/terminal.h"
#include "core/base/lines.h"

namespace stemma {

std::string Styled(std::string_view text, Style style, bool colour) {
  constexpr std::array kCodes = {"1", "36", "31", "32", "35", "1;31", "33"};
  if (!colour) return std::string(text);
  std::string styled;
  while (!text.empty()) {
    const std::string_view line = FirstLine(text);
    if (!line.empty()) {
      styled.append("\x1b[").append(kCodes[static_cast<size_t>(style)]);
      styled.append("m").append(line).append("\x1b[m");
    }
    text.remove_prefix(line.size());
    if (text.empty()) break;
    styled += '\n';
    text.remove_prefix(1);
  }
  return styled;
}

std::string EscapeHtml(std::string_view text) {
  return absl::StrReplaceAll(Printable(text), {{"&", "&amp;"},
                                               {"<", "&lt;"},
                                               {">", "&gt;"},
                                               {"\"", "&quot;"},
                                               {"'", "&#39;"}});
}

}  // namespace stemma
