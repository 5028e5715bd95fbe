// The style sheet and the scripts of this folder, as built into the program.
#pragma once

#include <string>
#include <string_view>

namespace stemma {

// A page up to the start of its body. `title` is HTML.
std::string PageHead(std::string_view title);

// The elements in which the scripts of both pages show a diff.
std::string_view RedlineBody();
std::string DiffScript();

std::string ReportBody();
std::string ReportScript();

}  // namespace stemma
