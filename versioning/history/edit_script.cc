#include "versioning/history/edit_script.h"

#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "versioning/text/json.h"

namespace stemma {
namespace {

using Kind = Operation::Kind;

// The fields that each kind of operation has.
struct Shape {
  std::string_view name;
  bool range;
  bool at;
  bool text;
};

// In the order of Kind.
constexpr std::array<Shape, 6> kShapes = {{{"insert", false, true, true},
                                           {"delete", true, false, false},
                                           {"replace", true, false, true},
                                           {"copy", true, true, false},
                                           {"move", true, true, false},
                                           {"expect", false, false, false}}};

// Removes fields as it reads them, so that a misspelt one is left over.
class Fields {
 public:
  explicit Fields(Json object) : object_(std::move(object)) {}

  bool Has(const std::string& name) const { return object_.contains(name); }

  absl::StatusOr<int64_t> Count(const std::string& name) {
    ASSIGN_OR_RETURN(const Json value, Take(name));
    return JsonCount(value, '"' + name + '"');
  }

  absl::StatusOr<std::string> String(const std::string& name) {
    ASSIGN_OR_RETURN(const Json value, Take(name));
    return JsonString(value, '"' + name + '"');
  }

  absl::Status CheckNoneLeft(std::string_view operation) const {
    if (object_.empty()) return absl::OkStatus();
    return kInvalid("%s takes no field \"%s\"", operation,
                    object_.begin().key());
  }

 private:
  absl::StatusOr<Json> Take(const std::string& name) {
    const auto found = object_.find(name);
    if (found == object_.end()) {
      return kInvalid("the field \"%s\" is missing", name);
    }
    Json value = std::move(*found);
    object_.erase(found);
    return value;
  }

  Json object_;
};

absl::StatusOr<std::string> ReadNewText(Fields& fields) {
  if (!fields.Has("base64") || fields.Has("text")) return fields.String("text");
  ASSIGN_OR_RETURN(const std::string encoded, fields.String("base64"));
  std::string bytes;
  if (!absl::Base64Unescape(encoded, &bytes)) {
    return kInvalid("\"base64\" is not base64");
  }
  return bytes;
}

absl::Status ReadOptionalFields(Fields& fields, Operation& operation) {
  if (operation.kind == Kind::kCopy && fields.Has("source")) {
    ASSIGN_OR_RETURN(operation.source, fields.String("source"));
  }
  if (operation.kind == Kind::kCopy && fields.Has("length")) {
    ASSIGN_OR_RETURN(operation.length, fields.Count("length"));
  }
  if (fields.Has("unit")) {
    ASSIGN_OR_RETURN(const std::string unit, fields.String("unit"));
    if (unit != "byte") return kInvalid(R"("unit" can only be "byte")");
    operation.in_bytes = true;
  }
  return absl::OkStatus();
}

absl::Status ReadExpectation(Fields& fields, Operation& operation) {
  if (fields.Has("xxh128")) {
    TextDigest& digest = operation.digest.emplace();
    ASSIGN_OR_RETURN(digest.bytes, fields.Count("bytes"));
    ASSIGN_OR_RETURN(digest.xxh128, fields.String("xxh128"));
    absl::AsciiStrToLower(&digest.xxh128);
    if (digest.xxh128.size() != 32 ||
        digest.xxh128.find_first_not_of("0123456789abcdef") !=
            std::string::npos) {
      return kInvalid("\"xxh128\" must be 32 hexadecimal digits");
    }
    return absl::OkStatus();
  }
  if (fields.Has("from") || fields.Has("to")) {
    ASSIGN_OR_RETURN(operation.range.begin, fields.Count("from"));
    ASSIGN_OR_RETURN(operation.range.end, fields.Count("to"));
  }
  ASSIGN_OR_RETURN(operation.text, ReadNewText(fields));
  return absl::OkStatus();
}

absl::StatusOr<Operation> ParseOperation(std::string_view line) {
  ASSIGN_OR_RETURN(Json object, ParseJsonObject(line));
  Fields fields(std::move(object));
  ASSIGN_OR_RETURN(const std::string name, fields.String("op"));
  const auto* shape =
      std::find_if(kShapes.begin(), kShapes.end(),
                   [&](const Shape& s) { return s.name == name; });
  if (shape == kShapes.end()) {
    return WithHint(
        kInvalid("there is no operation \"%s\"", name),
        "the operations are insert, delete, replace, copy, move and expect");
  }
  Operation operation{static_cast<Kind>(shape - kShapes.begin())};
  if (shape->range) {
    ASSIGN_OR_RETURN(operation.range.begin, fields.Count("from"));
    ASSIGN_OR_RETURN(operation.range.end, fields.Count("to"));
  }
  if (shape->at) {
    ASSIGN_OR_RETURN(operation.at, fields.Count("at"));
  }
  if (shape->text) {
    ASSIGN_OR_RETURN(operation.text, ReadNewText(fields));
  }
  if (operation.kind == Kind::kExpect) {
    RETURN_IF_ERROR(ReadExpectation(fields, operation));
  }
  RETURN_IF_ERROR(ReadOptionalFields(fields, operation));
  RETURN_IF_ERROR(fields.CheckNoneLeft(name));
  return operation;
}

}  // namespace

absl::StatusOr<std::vector<Operation>> ParseScript(std::string bytes) {
  ASSIGN_OR_RETURN(std::string text, DecodeText(std::move(bytes)));
  // Old Mac files end lines in CR alone, which JSON never has inside a string.
  if (text.find('\n') == std::string::npos) {
    std::replace(text.begin(), text.end(), '\r', '\n');
  }
  if (absl::StripLeadingAsciiWhitespace(text).substr(0, 1) == "[") {
    return kInvalid(
        "line 1: expected one JSON object a line, not a JSON array");
  }
  std::vector<Operation> operations;
  int64_t number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    if (line.find_first_not_of(" \t\r") == absl::string_view::npos) continue;
    absl::StatusOr<Operation> operation =
        ParseOperation({line.data(), line.size()});
    if (!operation.ok()) {
      return WithContext(operation.status(),
                         absl::StrFormat("line %d", number));
    }
    operation->line = number;
    operations.push_back(*std::move(operation));
  }
  return operations;
}

std::string FormatOperation(const Operation& operation) {
  const Shape& shape = kShapes[static_cast<size_t>(operation.kind)];
  nlohmann::ordered_json line = {{"op", shape.name}};
  if (operation.source) line["source"] = *operation.source;
  if (operation.digest) {
    line["bytes"] = operation.digest->bytes;
    line["xxh128"] = operation.digest->xxh128;
  }
  const bool quotes = operation.kind == Kind::kExpect && !operation.digest;
  const bool has_text = shape.text || quotes;
  if (shape.range || (quotes && operation.range.end)) {
    line["from"] = operation.range.begin;
    line["to"] = operation.range.end.value_or(operation.range.begin);
  }
  if (shape.at) line["at"] = operation.at;
  if (has_text && IsText(operation.text)) {
    line["text"] = operation.text;
  } else if (has_text) {
    line["base64"] = absl::Base64Escape(operation.text);
  }
  if (operation.length) line["length"] = *operation.length;
  if (operation.in_bytes) line["unit"] = "byte";
  return line.dump();
}

}  // namespace stemma
