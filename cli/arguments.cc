#include "cli/arguments.h"

#include "core/base/status.h"
#include "versioning/text.h"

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

}  // namespace stemma
