// Text with hashes in it, such as "git commit 907a7c83...". Hexadecimal digits
// compress badly among other data, so a long run of them is stored as a zero
// byte, a count of bytes, and those bytes.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace stemma {

// Nothing if `text` has no such run, or holds a zero byte itself.
std::optional<std::string> PackHex(std::string_view text);
// Nothing if `bytes` are cut short.
std::optional<std::string> UnpackHex(std::string_view bytes);

}  // namespace stemma
