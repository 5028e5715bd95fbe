#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace stemma {

inline constexpr int64_t kMillisPerDay = int64_t{24} * 60 * 60 * 1000;

// Times are milliseconds since 1970, and are written in UTC.
int64_t NowMillis();

// Reads "2024-05-01", "2024-05-01T09:30:00" or RFC 3339, also with a space
// for the T.
std::optional<int64_t> ParseTime(std::string_view text);

// "2024-05-01T09:30:00Z", with milliseconds if there are any.
std::string FormatTime(int64_t unix_millis);

}  // namespace stemma
