#include "versioning/text/time.h"

#include "absl/time/clock.h"
#include "absl/time/time.h"

namespace stemma {

int64_t NowMillis() { return absl::ToUnixMillis(absl::Now()); }

std::optional<int64_t> ParseTime(std::string_view text) {
  // Abseil would also take words such as "infinite-future".
  if (text.size() < 10 || text[4] != '-') return std::nullopt;
  for (const char* format :
       {"%Y-%m-%d%ET%H:%M:%E*S%Ez", "%Y-%m-%d%ET%H:%M:%E*S",
        "%Y-%m-%d %H:%M:%E*S%Ez", "%Y-%m-%d %H:%M:%E*S", "%Y-%m-%d"}) {
    absl::Time time;
    if (absl::ParseTime(format, {text.data(), text.size()}, &time, nullptr)) {
      return absl::ToUnixMillis(time);
    }
  }
  return std::nullopt;
}

std::string FormatTime(int64_t unix_millis) {
  return absl::FormatTime(
      unix_millis % 1000 == 0 ? "%Y-%m-%dT%H:%M:%SZ" : "%Y-%m-%dT%H:%M:%E3SZ",
      absl::FromUnixMillis(unix_millis), absl::UTCTimeZone());
}

}  // namespace stemma
