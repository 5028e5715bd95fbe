#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stemma {

// The name that `typed` most likely is a slip for, if any is near.
std::optional<std::string> Suggest(std::string_view typed,
                                   const std::vector<std::string>& names);

// Whether two names differ at most in Unicode form, and so look the same.
bool SameButForForm(std::string_view a, std::string_view b);

}  // namespace stemma
