// The style sheet and the scripts of this folder, as built into the program.
#pragma once

#include <string>
#include <string_view>

namespace stemma {

// A page up to the start of its body. `title` is HTML.
std::string PageHead(std::string_view title);

std::string_view ReportBody();
std::string_view ReportScript();

}  // namespace stemma
