#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace stemma {

// The values on a command line, by the name of their operand ("FILE") or the
// long name of their option ("--doc").
class Arguments {
 public:
  void Set(std::string name, std::string value) {
    values_[std::move(name)] = {std::move(value)};
  }
  // Requires: a value.
  void SetAll(std::string name, std::vector<std::string> values) {
    values_[std::move(name)] = std::move(values);
  }

  bool Has(std::string_view name) const { return values_.contains(name); }
  std::optional<std::string> Find(std::string_view name) const;
  std::string Get(std::string_view name) const {
    return Find(name).value_or("");
  }

  std::vector<std::string> All(std::string_view name) const;

  // Errors, naming the option: those of ParseCount.
  absl::StatusOr<std::optional<int64_t>> Count(std::string_view name) const;

  // Errors, naming the option: InvalidArgument unless it is 0 or more.
  absl::StatusOr<std::optional<std::chrono::microseconds>> Seconds(
      std::string_view name) const;

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

}  // namespace stemma
