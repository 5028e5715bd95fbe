#include "cli/arguments.h"

#include <cmath>

#include "absl/strings/numbers.h"
#include "core/base/status.h"
#include "versioning/text/text.h"

namespace stemma {

std::optional<std::string> Arguments::Find(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) return std::nullopt;
  return found->second.front();
}

std::vector<std::string> Arguments::All(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::vector<std::string>() : found->second;
}

absl::StatusOr<std::optional<int64_t>> Arguments::Count(
    std::string_view name) const {
  if (!Has(name)) return std::nullopt;
  return WithContext(ParseCount(Get(name)), name);
}

absl::StatusOr<std::optional<std::chrono::microseconds>> Arguments::Seconds(
    std::string_view name) const {
  const std::optional<std::string> text = Find(name);
  if (!text) return std::nullopt;
  double seconds = 0;
  if (!absl::SimpleAtod(*text, &seconds) || std::isnan(seconds) ||
      seconds < 0) {
    return kInvalid("%s: \"%s\" is not a number of seconds", name, *text);
  }
  // Longer times would overflow a clock.
  return std::chrono::microseconds(
      std::llround(std::ceil(std::min(seconds, 1e9) * 1e6)));
}

}  // namespace stemma
