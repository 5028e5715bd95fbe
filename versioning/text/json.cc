#include "versioning/text/json.h"

#include <cmath>
#include <limits>

#include "core/base/status.h"

namespace stemma {
namespace {

absl::Status CheckDepth(std::string_view text) {
  int64_t depth = 0;
  bool in_string = false;
  for (size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '"') {
      in_string = !in_string;
    } else if (in_string) {
      i += letter == '\\' ? 1 : 0;
    } else if (letter == ']' || letter == '}') {
      --depth;
    } else if ((letter == '[' || letter == '{') && ++depth > kMaxJsonDepth) {
      return kTooLarge("the JSON is nested deeper than the limit of %d levels",
                       kMaxJsonDepth);
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Json> ParseJsonObject(std::string_view text) {
  RETURN_IF_ERROR(CheckDepth(text));
  try {
    Json value = Json::parse(text);
    if (value.is_object()) return value;
    return kInvalid("expected a JSON object, not a JSON %s", value.type_name());
  } catch (const Json::parse_error& error) {
    // The library's message ends by quoting the input, at any length.
    std::string_view cause = error.what();
    cause = cause.substr(0, cause.find("; last read"));
    const size_t dash = cause.find(" - ");
    return kInvalid(
        "malformed JSON at byte %d: %s", error.byte,
        dash == std::string_view::npos ? cause : cause.substr(dash + 3));
  } catch (const Json::out_of_range&) {
    return kOutOfRange("a number is too large: it overflows");
  }
}

absl::StatusOr<int64_t> JsonCount(const Json& value, std::string_view what) {
  // Other languages write large counts such as 1e12 as floating point.
  constexpr double kLargestExact = 9007199254740992.0;
  constexpr uint64_t kLargest = std::numeric_limits<int64_t>::max();
  const double number = value.is_number() ? value.get<double>() : -1;
  if (number < 0 || number != std::floor(number)) {
    return kInvalid("%s must be a whole number, 0 or more", what);
  }
  if (value.is_number_float() ? number > kLargestExact
                              : value.get<uint64_t>() > kLargest) {
    return kOutOfRange("%s is too large: it overflows", what);
  }
  return value.get<int64_t>();
}

absl::StatusOr<std::string> JsonString(const Json& value,
                                       std::string_view what) {
  if (!value.is_string()) return kInvalid("%s must be a string", what);
  return value.get<std::string>();
}

}  // namespace stemma
