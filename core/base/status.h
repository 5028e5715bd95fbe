// Making, annotating and propagating absl::Status.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"

#define RETURN_IF_ERROR(expression) \
  STEMMA_RETURN_IF_ERROR(STEMMA_JOIN(status_, __COUNTER__), expression)

#define ASSIGN_OR_RETURN(target, expression) \
  STEMMA_ASSIGN_OR_RETURN(STEMMA_JOIN(result_, __COUNTER__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): these arguments are declared.
#define STEMMA_RETURN_IF_ERROR(status, expression) \
  do {                                             \
    absl::Status status = (expression);            \
    if (!status.ok()) return status;               \
  } while (false)
#define STEMMA_ASSIGN_OR_RETURN(result, target, expression) \
  auto result = (expression);                               \
  if (!result.ok()) return std::move(result).status();      \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
#define STEMMA_JOIN(a, b) STEMMA_JOIN_EXPANDED(a, b)
#define STEMMA_JOIN_EXPANDED(a, b) a##b

namespace stemma {

// Called with printf-style arguments, gives a status with one fixed code.
struct ErrorKind {
  absl::StatusCode code;

  template <typename... Args>
  absl::Status operator()(const absl::FormatSpec<Args...>& format,
                          const Args&... args) const {
    return absl::Status(code, absl::StrFormat(format, args...));
  }
};

inline constexpr ErrorKind kInvalid{absl::StatusCode::kInvalidArgument};
inline constexpr ErrorKind kNotFound{absl::StatusCode::kNotFound};
inline constexpr ErrorKind kOutOfRange{absl::StatusCode::kOutOfRange};
inline constexpr ErrorKind kTooLarge{absl::StatusCode::kResourceExhausted};
inline constexpr ErrorKind kRefused{absl::StatusCode::kFailedPrecondition};
inline constexpr ErrorKind kUnavailable{absl::StatusCode::kUnavailable};
inline constexpr ErrorKind kInternal{absl::StatusCode::kInternal};

// DataLoss, with a payload that tells damage to a store from any other loss.
absl::Status StoreDamage(std::string_view message);
bool IsStoreDamage(const absl::Status& status);

// StoreDamage, with printf-style arguments.
struct DamageKind {
  template <typename... Args>
  absl::Status operator()(const absl::FormatSpec<Args...>& format,
                          const Args&... args) const {
    return StoreDamage(absl::StrFormat(format, args...));
  }
};

inline constexpr DamageKind kDamaged;

// Puts "`context`: " before the message of an error. Keeps code and payloads.
absl::Status WithContext(const absl::Status& status, std::string_view context);

template <typename T>
absl::StatusOr<T> WithContext(absl::StatusOr<T> result,
                              std::string_view context) {
  if (result.ok()) return result;
  return WithContext(result.status(), context);
}

// Attaches advice on what to do about an error, replacing any earlier advice.
absl::Status WithHint(absl::Status status, std::string_view hint);

// The advice attached to `status`, or an empty string.
std::string HintOf(const absl::Status& status);

// The system's words for the current `errno`.
std::string ErrnoText();

}  // namespace stemma
