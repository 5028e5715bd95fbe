// JSON for output, built as text: a long listing then takes no more memory
// than it prints, and commands compile without the JSON library.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stemma {

// A JSON string. Bytes that are not UTF-8 become U+FFFD.
std::string JsonQuote(std::string_view text);
std::string JsonStrings(const std::vector<std::string>& strings);
std::string JsonNumbers(const std::vector<int64_t>& numbers);

class JsonArray {
 public:
  void Add(std::string_view json);
  std::string str() const { return "[" + items_ + "]"; }

 private:
  std::string items_;
};

// A list of [first,second], from items that each hold two whole numbers.
template <typename Items>
std::string JsonPairs(const Items& items) {
  JsonArray array;
  for (const auto& [first, second] : items) {
    array.Add("[" + std::to_string(first) + "," + std::to_string(second) + "]");
  }
  return array.str();
}

class JsonObject {
 public:
  JsonObject& Number(std::string_view key,
                     std::optional<int64_t> value);  // Or null.
  JsonObject& String(std::string_view key, std::string_view value);
  JsonObject& Bool(std::string_view key, bool value);
  JsonObject& Raw(std::string_view key, std::string_view json);
  std::string str() const { return "{" + members_ + "}"; }

 private:
  std::string members_;
};

}  // namespace stemma
