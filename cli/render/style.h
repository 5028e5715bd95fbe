#pragma once

#include <string>
#include <string_view>

namespace stemma {

// Terminal colours, by what they mark.
enum class Style { kHeading, kPlace, kRemoved, kAdded, kMoved, kHit, kName };

// `text`, which must be printable, in that style if `colour`. Each line is
// styled on its own, as pagers need.
std::string Styled(std::string_view text, Style style, bool colour);

// Text for HTML, in an element or an attribute. Controls are spelled out.
std::string EscapeHtml(std::string_view text);

}  // namespace stemma
