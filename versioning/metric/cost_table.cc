#include "versioning/metric/cost_table.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace stemma {
namespace {

using FieldKind = CostField::Kind;

struct RawField {
  std::string text;
  bool quoted = false;
};
using Row = std::vector<RawField>;

std::string Trimmed(std::string_view text) {
  const size_t begin = std::min(text.find_first_not_of(' '), text.size());
  return std::string(
      text.substr(begin, text.find_last_not_of(' ') + 1 - begin));
}

// Takes a field in double quotes off the front of `line`, if there is one.
std::optional<std::string> TakeQuoted(std::string_view& line, char separator) {
  const size_t open = line.find_first_not_of(' ');
  if (open == std::string_view::npos || line[open] != '"') return std::nullopt;
  std::string text;
  for (size_t at = open + 1; at < line.size(); ++at) {
    if (line.substr(at).starts_with("\"\"")) {
      ++at;
    } else if (line[at] == '"') {
      at = std::min(line.find_first_not_of(' ', at + 1), line.size());
      if (at < line.size() && line[at] != separator) break;
      line.remove_prefix(at);
      return text;
    }
    text += line[at];
  }
  return std::nullopt;
}

Row Split(std::string_view line, char separator, bool with_quotes) {
  Row row;
  for (;; line.remove_prefix(1)) {
    if (auto quoted =
            with_quotes ? TakeQuoted(line, separator) : std::nullopt) {
      row.push_back({*std::move(quoted), true});
    } else {
      const size_t end = std::min(line.find(separator), line.size());
      row.push_back({std::string(line.substr(0, end))});
      line.remove_prefix(end);
    }
    if (line.empty()) break;
  }
  // A spreadsheet fills its rows out with empty cells.
  while (!row.empty() && Trimmed(row.back().text).empty()) row.pop_back();
  return row;
}

// A quotation mark may also be a character like any other.
Row Split(std::string_view line, char separator) {
  Row row = Split(line, separator, /*with_quotes=*/true);
  if (row.size() == 3 || row.empty()) return row;
  Row plain = Split(line, separator, /*with_quotes=*/false);
  return plain.size() == 3 ? plain : row;
}

absl::StatusOr<Decimal> ParseCost(const RawField& field) {
  std::string text = Trimmed(field.text);
  const size_t comma = text.find(',');
  if (comma != std::string::npos && comma > 0 && comma + 4 == text.size() &&
      text[0] != '0') {
    return kInvalid(
        "\"%s\" is ambiguous: its comma may mark thousands or decimals", text);
  }
  if (comma != std::string::npos) text[comma] = '.';
  const absl::StatusOr<Decimal> cost = ParseDecimal(text);
  return absl::IsInvalidArgument(cost.status())
             ? kInvalid("the cost \"%s\" is not a number", Trimmed(field.text))
             : cost;
}

bool IsRule(const Row& row) {
  return row.size() == 3 &&
         row[2].text.find_first_of("0123456789") != std::string::npos;
}

// The separator under which most lines are rules.
char GuessSeparator(const std::vector<std::string_view>& lines) {
  char best = '\t';
  int64_t most = 0;
  for (const char separator : {'\t', ';', ','}) {
    const int64_t rules = std::count_if(
        lines.begin(), lines.end(),
        [&](std::string_view line) { return IsRule(Split(line, separator)); });
    if (rules > most) {
      most = rules;
      best = separator;
    }
  }
  return best;
}

absl::StatusOr<CostField> ParseField(const RawField& field, bool padded) {
  if (field.text.empty()) return CostField();
  const std::string text = field.quoted ? field.text : Trimmed(field.text);
  if (text.empty()) {
    if (field.text == " " && !padded) return CostField{FieldKind::kText, " "};
    return WithHint(
        kInvalid("a field of only spaces is ambiguous among padded fields"),
        "leave it empty for no character, or write U+0020 for a space");
  }
  if (text == "*") return CostField{FieldKind::kAny};
  constexpr std::string_view kEscaped = "*\\tnr";
  constexpr std::string_view kMeant = "*\\\t\n\r";
  if (const size_t which = kEscaped.find(text.back());
      text.size() == 2 && text[0] == '\\' && which != std::string_view::npos) {
    return CostField{FieldKind::kText, {kMeant[which]}};
  }
  uint32_t code_point = 0;
  if (!text.starts_with("U+") ||
      !absl::SimpleHexAtoi(text.substr(2), &code_point)) {
    return CostField{FieldKind::kText, text};
  }
  if (code_point > 0x10FFFF || code_point / 0x800 == 0xD800 / 0x800) {
    return kInvalid("%s is not a character", text);
  }
  CostField named{FieldKind::kText};
  AppendUtf8(code_point, named.text);
  return named;
}

// Whether the first row names the columns.
absl::StatusOr<bool> IsHeader(const Row& row) {
  if (row.size() != 3 || IsRule(row) || CountChars(Trimmed(row[0].text)) < 2 ||
      CountChars(Trimmed(row[1].text)) < 2) {
    return false;
  }
  const std::string first = absl::AsciiStrToLower(Trimmed(row[0].text));
  const std::string second = absl::AsciiStrToLower(Trimmed(row[1].text));
  if (first == "to" || first == "cost" || second == "from" ||
      second == "cost") {
    return kInvalid("the columns must be in the order from, to, cost");
  }
  return true;
}

// Nothing for a line that only says that keeping a character is free.
absl::StatusOr<std::optional<CostRule>> ParseRule(const Row& row) {
  if (row.size() != 3) {
    return WithHint(
        kInvalid("it has %d field%s, not 3", row.size(),
                 row.size() == 1 ? "" : "s"),
        "a line is FROM, TO and COST, with tabs, commas or semicolons between");
  }
  const bool padded =
      std::any_of(row.begin(), row.end(), [](const auto& field) {
        return !field.quoted && field.text.size() > 1 && field.text[0] == ' ';
      });
  CostRule rule;
  ASSIGN_OR_RETURN(rule.from, ParseField(row[0], padded));
  ASSIGN_OR_RETURN(rule.to, ParseField(row[1], padded));
  ASSIGN_OR_RETURN(rule.value, ParseCost(row[2]));
  if (rule.value.digits < 0) {
    return kInvalid("the cost %s is negative", Trimmed(row[2].text));
  }
  if (rule.from == rule.to && rule.from.kind == FieldKind::kNone) {
    return kInvalid("both FROM and TO are empty");
  }
  if (rule.from == rule.to && rule.from.kind == FieldKind::kText) {
    if (rule.value.digits == 0) return std::nullopt;
    return kInvalid("keeping \"%s\" as it is must cost 0", rule.from.text);
  }
  if (rule.value.digits == 0) {
    return WithHint(kInvalid("a change must cost more than 0"),
                    "--ignore overlooks case, space, line ends or form");
  }
  return rule;
}

class TableReader {
 public:
  absl::Status Read(std::string_view line, char separator, int64_t number) {
    const Row row = Split(line, separator);
    // Excel may name its separator in a line of its own.
    if (row.empty() || line.starts_with("sep=") ||
        (line.starts_with('#') && (!IsRule(row) || row[0].text != "#"))) {
      return absl::OkStatus();
    }
    if (!std::exchange(started_, true)) {
      ASSIGN_OR_RETURN(const bool header, IsHeader(row));
      if (header) return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(std::optional<CostRule> rule, ParseRule(row));
    if (!rule) return absl::OkStatus();
    rule->line = number;
    const CostRule& earlier =
        rules_.try_emplace({rule->from, rule->to}, *rule).first->second;
    if (earlier.value == rule->value) return absl::OkStatus();
    return kInvalid("line %d gives the same pair another cost", earlier.line);
  }

  std::vector<CostRule> rules() const {
    std::vector<CostRule> all;
    for (const auto& [pair, rule] : rules_) all.push_back(rule);
    return all;
  }

 private:
  bool started_ = false;
  std::map<std::pair<CostField, CostField>, CostRule> rules_;
};

}  // namespace

std::vector<std::string_view> SplitLines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const size_t end = std::min(text.find_first_of("\r\n"), text.size());
    lines.push_back(text.substr(0, end));
    text.remove_prefix(end);
    text.remove_prefix(
        text.starts_with("\r\n") ? 2 : std::min<size_t>(1, text.size()));
  }
  return lines;
}

absl::StatusOr<std::vector<CostRule>> ParseCostTable(std::string_view text) {
  const std::vector<std::string_view> lines = SplitLines(text);
  const char separator = GuessSeparator(lines);
  TableReader reader;
  for (int64_t number = 1; number <= std::ssize(lines); ++number) {
    RETURN_IF_ERROR(
        WithContext(reader.Read(lines[number - 1], separator, number),
                    absl::StrFormat("line %d", number)));
  }
  return reader.rules();
}

}  // namespace stemma
