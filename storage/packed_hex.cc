#include "storage/packed_hex.h"

#include <algorithm>
#include <cstdint>

#include "absl/strings/escaping.h"

namespace stemma {

std::optional<std::string> PackHex(std::string_view text) {
  constexpr size_t kLeastBytes = 8;
  constexpr size_t kMostBytes = UINT8_MAX;
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  std::string packed;
  for (std::string_view rest = text; !rest.empty();) {
    const size_t digits =
        std::min(rest.find_first_not_of("0123456789abcdef"), rest.size());
    const size_t bytes = std::min(digits / 2, kMostBytes);
    if (bytes < kLeastBytes) {
      packed += rest.front();
      rest.remove_prefix(1);
      continue;
    }
    packed += {'\0', static_cast<char>(bytes)};
    packed += absl::HexStringToBytes({rest.data(), 2 * bytes});
    rest.remove_prefix(2 * bytes);
  }
  if (packed.size() == text.size()) return std::nullopt;
  return packed;
}

std::optional<std::string> UnpackHex(std::string_view bytes) {
  std::string text;
  for (size_t mark = 0; (mark = bytes.find('\0')) != std::string_view::npos;) {
    text += bytes.substr(0, mark);
    bytes.remove_prefix(mark + 1);
    if (bytes.empty()) return std::nullopt;
    const size_t count = static_cast<uint8_t>(bytes.front());
    if (count >= bytes.size()) return std::nullopt;
    text += absl::BytesToHexString({bytes.data() + 1, count});
    bytes.remove_prefix(1 + count);
  }
  return text += bytes;
}

}  // namespace stemma
