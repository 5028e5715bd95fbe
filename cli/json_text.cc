#include "cli/json_text.h"

#include "versioning/text/json.h"

namespace stemma {

std::string JsonQuote(std::string_view text) {
  return Json(text).dump(-1, ' ', /*ensure_ascii=*/false,
                         Json::error_handler_t::replace);
}

std::string JsonStrings(const std::vector<std::string>& strings) {
  JsonArray array;
  for (const std::string& text : strings) array.Add(JsonQuote(text));
  return array.str();
}

std::string JsonNumbers(const std::vector<int64_t>& numbers) {
  JsonArray array;
  for (const int64_t number : numbers) array.Add(std::to_string(number));
  return array.str();
}

void JsonArray::Add(std::string_view json) {
  if (!items_.empty()) items_ += ',';
  items_ += json;
}

JsonObject& JsonObject::Number(std::string_view key,
                               std::optional<int64_t> value) {
  return Raw(key, value ? std::to_string(*value) : "null");
}

JsonObject& JsonObject::String(std::string_view key, std::string_view value) {
  return Raw(key, JsonQuote(value));
}

JsonObject& JsonObject::Bool(std::string_view key, bool value) {
  return Raw(key, value ? "true" : "false");
}

// Keys are the program's own words, and need no escaping.
JsonObject& JsonObject::Raw(std::string_view key, std::string_view json) {
  members_.append(members_.empty() ? "\"" : ",\"")
      .append(key)
      .append("\":")
      .append(json);
  return *this;
}

}  // namespace stemma
