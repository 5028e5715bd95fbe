#include "versioning/metric/cost_table.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>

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
using RawRow = std::vector<RawField>;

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

RawRow Split(std::string_view line, char separator, bool with_quotes) {
  RawRow row;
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
RawRow Split(std::string_view line, char separator) {
  RawRow row = Split(line, separator, /*with_quotes=*/true);
  if (row.size() == 3 || row.empty()) return row;
  RawRow plain = Split(line, separator, /*with_quotes=*/false);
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

bool IsEmptyCell(const RawField& field) { return field.text.empty(); }

bool EndsInNumber(const RawRow& row) {
  return !row.empty() &&
         row.back().text.find_first_of("0123456789") != std::string::npos;
}

// Whether the row has the shape of a rule, give or take empty cells.
bool IsRule(const RawRow& row) {
  return row.size() >= 3 && EndsInNumber(row) &&
         std::ssize(row) - std::count_if(row.begin(), row.end(), IsEmptyCell) <=
             3;
}

// The separator under which most lines are rules.
char GuessSeparator(const std::vector<std::string_view>& lines) {
  char best = '\t';
  std::pair<int64_t, int64_t> most;  // Rules, and those of just three cells.
  for (const char separator : {'\t', ';', ','}) {
    std::pair<int64_t, int64_t> rules;
    for (const std::string_view line : lines) {
      const RawRow row = Split(line, separator);
      if (!IsRule(row)) continue;
      ++rules.first;
      if (row.size() == 3) ++rules.second;
    }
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

// A line of the table that is neither blank nor a comment.
struct TableLine {
  RawRow row;
  int64_t number = 0;
};

absl::Status NamingLine(const absl::Status& status, const TableLine& line) {
  return WithContext(status, absl::StrFormat("line %d", line.number));
}

bool IsComment(std::string_view line, const RawRow& row) {
  const auto first = std::find_if_not(row.begin(), row.end(), IsEmptyCell);
  if (!first->text.starts_with('#')) return false;
  return !IsRule(row) || (line.starts_with('#') && first->text != "#");
}

std::vector<TableLine> SplitTable(std::string_view text) {
  const std::vector<std::string_view> lines = SplitLines(text);
  const char separator = GuessSeparator(lines);
  std::vector<TableLine> table;
  for (int64_t number = 1; number <= std::ssize(lines); ++number) {
    const std::string_view line = lines[number - 1];
    RawRow row = Split(line, separator);
    // Excel may name its separator in a line of its own.
    if (row.empty() || line.starts_with("sep=") || IsComment(line, row)) {
      continue;
    }
    table.push_back({std::move(row), number});
  }
  return table;
}

// The cells that are not empty, in lower case.
std::vector<std::string> HeadingsOf(const RawRow& row) {
  std::vector<std::string> headings;
  for (const RawField& field : row) {
    if (IsEmptyCell(field)) continue;
    headings.push_back(absl::AsciiStrToLower(Trimmed(field.text)));
  }
  return headings;
}

// The place of the line that names the columns. Only titles are above it.
std::optional<size_t> FindHeader(const std::vector<TableLine>& table) {
  std::optional<size_t> header;
  for (size_t i = 0; i < table.size(); ++i) {
    const RawRow& row = table[i].row;
    const std::vector<std::string> headings = HeadingsOf(row);
    const bool three_words = headings.size() == 3 &&
                             CountChars(headings[0]) > 1 &&
                             CountChars(headings[1]) > 1;
    if (IsRule(row) && ParseCost(row.back()).ok()) break;
    if (!three_words) continue;
    if (headings[0] == "from" || headings[0] == "to") return i;
    if (!header && !IsRule(row)) header = i;
  }
  return header;
}

absl::Status CheckColumnOrder(const RawRow& header) {
  const std::vector<std::string> headings = HeadingsOf(header);
  const auto among = [](const std::string& heading,
                        std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), heading) != names.end();
  };
  if (among(headings[0], {"to", "target", "new", "after", "cost", "weight"}) ||
      among(headings[1],
            {"from", "source", "old", "before", "cost", "weight"})) {
    return kInvalid("the columns must be in the order from, to, cost");
  }
  return absl::OkStatus();
}

// Takes out the columns that are empty all the way down, if that leaves three.
// With fewer, an empty FROM or TO could not be told from an unused column.
void DropEmptyColumns(std::vector<TableLine>& table) {
  std::set<size_t> used;
  for (const TableLine& line : table) {
    for (size_t column = 0; column < line.row.size(); ++column) {
      if (!IsEmptyCell(line.row[column])) used.insert(column);
    }
  }
  if (used.size() != 3) return;
  for (TableLine& line : table) {
    RawRow kept;
    for (const size_t column : used) {
      if (column < line.row.size()) kept.push_back(line.row[column]);
    }
    line.row = std::move(kept);
  }
}

// Nothing for a line that only says that keeping a character is free.
absl::StatusOr<std::optional<CostRule>> ParseRule(const RawRow& row) {
  if (row.size() != 3) {
    return WithHint(
        kInvalid("it has %d field%s, not 3", row.size(),
                 row.size() == 1 ? "" : "s"),
        "a line is FROM, TO and COST, with tabs, commas or semicolons between; "
        "a title or an unused column needs the header from, to, cost");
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
  absl::Status Read(const TableLine& line) {
    ASSIGN_OR_RETURN(std::optional<CostRule> rule, ParseRule(line.row));
    if (!rule) return absl::OkStatus();
    rule->line = line.number;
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
  std::vector<TableLine> table = SplitTable(text);
  const std::optional<size_t> header = FindHeader(table);
  if (header) {
    table.erase(table.begin(), table.begin() + static_cast<int64_t>(*header));
    RETURN_IF_ERROR(NamingLine(CheckColumnOrder(table[0].row), table[0]));
  }
  DropEmptyColumns(table);
  TableReader reader;
  for (size_t i = header ? 1 : 0; i < table.size(); ++i) {
    RETURN_IF_ERROR(NamingLine(reader.Read(table[i]), table[i]));
  }
  return reader.rules();
}

}  // namespace stemma
