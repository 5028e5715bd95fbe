#include "versioning/metric/metric.h"

#include <unicode/uversion.h>
#include <xxhash.h>

#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status.h"

namespace stemma {
namespace {

using FieldKind = CostField::Kind;

absl::StatusOr<std::vector<Decimal>> ParseThree(const std::string& text,
                                                std::string_view form) {
  std::vector<Decimal> numbers;
  for (const absl::string_view word : absl::StrSplit(text, ',')) {
    ASSIGN_OR_RETURN(
        numbers.emplace_back(),
        ParseDecimal(std::string(absl::StripAsciiWhitespace(word))));
  }
  if (numbers.size() == 3) return numbers;
  return kInvalid("\"%s\" is not three numbers, %s", text, form);
}

std::vector<CostRule> UniformRules(const Decimal& insertion,
                                   const Decimal& deletion,
                                   const Decimal& substitution) {
  return {{{FieldKind::kNone}, {FieldKind::kAny}, insertion},
          {{FieldKind::kAny}, {FieldKind::kNone}, deletion},
          {{FieldKind::kAny}, {FieldKind::kAny}, substitution}};
}

struct Ignorable {
  std::string_view name;
  bool Reading::*flag;
};

constexpr std::array<Ignorable, 4> kIgnorable = {
    {{"eol", &Reading::ignore_eol},
     {"case", &Reading::ignore_case},
     {"space", &Reading::ignore_space},
     {"form", &Reading::ignore_form}}};

}  // namespace

bool Metric::NamesTable(std::string_view value) {
  return value != "indel" &&
         (value.find_first_not_of("0123456789.,+-eE ") != std::string::npos ||
          value.find_first_of("0123456789") == std::string::npos) &&
         !value.empty();
}

std::string Metric::source() const {
  const std::string& value = scores() ? spec_.scores : spec_.costs;
  if (NamesTable(value)) return value;
  return scores() ? "--scores" : "--costs";
}

absl::Status Metric::ReadCosts() {
  if (NamesTable(spec_.costs)) {
    ASSIGN_OR_RETURN(rules_, ParseCostTable(spec_.table));
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const std::vector<Decimal> costs,
                   ParseThree(spec_.costs == "indel" ? "1,1,2" : spec_.costs,
                              "INSERTION,DELETION,SUBSTITUTION"));
  for (const Decimal& cost : costs) {
    if (cost.digits > 0) continue;
    return kInvalid("a change must cost more than 0, not %s",
                    FormatDecimal(cost.digits, cost.places));
  }
  rules_ = UniformRules(costs[0], costs[1], costs[2]);
  return absl::OkStatus();
}

absl::Status Metric::ReadScores() {
  if (!NamesTable(spec_.scores)) {
    ASSIGN_OR_RETURN(const std::vector<Decimal> scores,
                     ParseThree(spec_.scores, "MATCH,MISMATCH,GAP"));
    match_ = scores[0];
    rules_ = UniformRules(scores[2], scores[2], scores[1]);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const Decimal gap,
                   WithContext(ParseDecimal(spec_.gap), "--gap"));
  ASSIGN_OR_RETURN(rules_, ParseScoreMatrix(spec_.table));
  const std::vector<CostRule> gaps = UniformRules(gap, gap, {});
  rules_.insert(rules_.end(), gaps.begin(), gaps.begin() + 2);
  return absl::OkStatus();
}

absl::Status Metric::ReadReading() {
  if (spec_.unit == "word") {
    reading_.token = Reading::Token::kWord;
  } else if (spec_.unit == "line") {
    reading_.token = Reading::Token::kLine;
  } else if (spec_.unit != "char" && spec_.unit != "byte") {
    return kInvalid("--unit: \"%s\" is not char, byte, word or line",
                    spec_.unit);
  }
  for (const absl::string_view word :
       absl::StrSplit(spec_.ignore, absl::ByAnyChar(", "), absl::SkipEmpty())) {
    const auto* found = std::find_if(kIgnorable.begin(), kIgnorable.end(),
                                     [&](const Ignorable& known) {
                                       return known.name == std::string(word);
                                     });
    if (found == kIgnorable.end()) {
      return kInvalid("--ignore: \"%s\" is not eol, case, space or form", word);
    }
    reading_.*found->flag = true;
  }
  std::vector<std::string> names;
  for (const auto& [name, flag] : kIgnorable) {
    if (reading_.*flag) names.emplace_back(name);
  }
  spec_.ignore = absl::StrJoin(names, ",");
  return absl::OkStatus();
}

void Metric::SetId() {
  std::string text = absl::StrFormat("%s %s %s %d", noun(), spec_.unit,
                                     spec_.ignore, match_.In(places_));
  for (const CostRule& rule : rules_) {
    for (const CostField* field : {&rule.from, &rule.to}) {
      absl::StrAppendFormat(&text, " %d %d %s", static_cast<int>(field->kind),
                            field->text.size(), field->text);
    }
    absl::StrAppendFormat(&text, " %de-%d", rule.value.digits,
                          rule.value.places);
  }
  const XXH128_hash_t hash = XXH3_128bits(text.data(), text.size());
  id_ = {hash.high64, hash.low64 | 1};
}

WeightsId Metric::distances_id() const {
  constexpr uint64_t kReadingRevision = 1;
  // Word boundaries, case and normal forms come from ICU's tables.
  UVersionInfo icu;
  u_getVersion(icu);
  return {id_[0] + kReadingRevision + (uint64_t{icu[0]} << 32), id_[1]};
}

absl::StatusOr<Metric> Metric::Parse(MetricSpec spec) {
  Metric metric;
  metric.spec_ = std::move(spec);
  RETURN_IF_ERROR(metric.ReadReading());
  const bool matrix = NamesTable(metric.spec_.scores);
  if (matrix == metric.spec_.gap.empty()) {
    return matrix ? WithHint(kInvalid("--scores FILE needs --gap"),
                             "each gap character adds it, as in --gap -4")
                  : kInvalid("--gap goes only with --scores FILE");
  }
  RETURN_IF_ERROR(
      WithContext(metric.scores() ? metric.ReadScores() : metric.ReadCosts(),
                  metric.source()));
  metric.places_ = metric.match_.places;
  for (const CostRule& rule : metric.rules_) {
    metric.places_ = std::max(metric.places_, rule.value.places);
  }
  metric.SetId();
  return metric;
}

}  // namespace stemma
