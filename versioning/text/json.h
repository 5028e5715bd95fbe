// Reading JSON from users, with errors instead of exceptions.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <nlohmann/json.hpp>

#include "absl/status/statusor.h"

namespace stemma {

using Json = nlohmann::json;

inline constexpr int kMaxJsonDepth = 64;

// Errors: InvalidArgument for anything but one object, saying where it fails;
// ResourceExhausted if it nests deeper than kMaxJsonDepth.
absl::StatusOr<Json> ParseJsonObject(std::string_view text);

// In these, `what` names the value in messages.
// Errors: InvalidArgument; OutOfRange for a number beyond 63 bits.
absl::StatusOr<int64_t> JsonCount(const Json& value, std::string_view what);
absl::StatusOr<std::string> JsonString(const Json& value,
                                       std::string_view what);

}  // namespace stemma
