// What to tell someone who types what git would take.
#pragma once

#include <optional>
#include <string_view>

namespace stemma {

std::optional<std::string_view> HintForGitCommand(std::string_view word);
std::optional<std::string_view> HintForGitOption(std::string_view command,
                                                 std::string_view option);

}  // namespace stemma
