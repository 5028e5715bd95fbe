// Lines of text. Only LF ends one.
#pragma once

#include <algorithm>
#include <string_view>

namespace stemma {

// Without its end.
inline std::string_view FirstLine(std::string_view text) {
  return text.substr(0, text.find('\n'));
}

// Takes the first line off `text`, with its end if it has one.
inline std::string_view TakeLine(std::string_view& text) {
  const std::string_view line =
      text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
  text.remove_prefix(line.size());
  return line;
}

}  // namespace stemma
