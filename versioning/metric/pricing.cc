#include "versioning/metric/pricing.h"

#include <algorithm>
#include <numeric>

#include "core/base/status.h"

namespace stemma {
namespace {

// A side of a rule is a listed letter's kind, or one of these.
constexpr int64_t kAny = 0;
constexpr int64_t kNoLetter = -1;
constexpr int64_t kOverlooked = -2;

// The rules, by the kinds of letters that they name.
class RuleBook {
 public:
  RuleBook(const Metric& metric, Tokenizer& tokenizer)
      : metric_(metric), tokenizer_(tokenizer) {}

  absl::Status Add(const CostRule& rule) {
    ASSIGN_OR_RETURN(const int64_t from, SideOf(rule.from));
    ASSIGN_OR_RETURN(const int64_t to, SideOf(rule.to));
    ASSIGN_OR_RETURN(const int64_t value, Scale(rule.value));
    if (from == kOverlooked || to == kOverlooked) return absl::OkStatus();
    // If two rules name letters that are read alike, the cheaper holds.
    int64_t& known = values_.try_emplace({from, to}, value).first->second;
    known = metric_.scores() ? std::max(known, value) : std::min(known, value);
    return absl::OkStatus();
  }

  // Its entries are scores if the metric's are.
  absl::StatusOr<WeightTable> Table() const {
    ASSIGN_OR_RETURN(const int64_t match, Scale(metric_.match()));
    WeightTable table{listed_, {}, {}, metric_.scores() && !listed_.empty()};
    for (int64_t from = 0; from <= std::ssize(listed_); ++from) {
      table.kinds.push_back({Value(kNoLetter, from), Value(from, kNoLetter),
                             table.closed ? Value(from, from) : match});
      for (int64_t to = 0; to <= std::ssize(listed_); ++to) {
        table.substitutions.push_back(Value(from, to));
      }
    }
    return table;
  }

 private:
  absl::StatusOr<int64_t> Scale(const Decimal& number) const {
    // Turning scores into costs can make them four times as large.
    constexpr int64_t kMost = Weights::kMaxCost / 10;
    const int64_t value = number.In(metric_.places());
    if (std::abs(value) <= kMost) return value;
    return kOutOfRange(
        "%s is too large: with %d decimal places the limit is %s",
        FormatDecimal(number.digits, number.places), metric_.places(),
        FormatDecimal(kMost, metric_.places()));
  }

  absl::StatusOr<int64_t> SideOf(const CostField& field) {
    if (field.kind == CostField::Kind::kNone) return kNoLetter;
    if (field.kind == CostField::Kind::kAny) return kAny;
    ASSIGN_OR_RETURN(const std::optional<uint32_t> letter,
                     tokenizer_.LetterOf(field.text));
    if (!letter) return kOverlooked;
    const auto [entry, is_new] =
        kinds_.try_emplace(*letter, std::ssize(listed_) + 1);
    if (is_new) listed_.push_back(*letter);
    if (std::ssize(listed_) <= Weights::kMaxListed) return entry->second;
    return kOutOfRange("a table can name at most %d different characters",
                       Weights::kMaxListed);
  }

  std::optional<int64_t> Find(int64_t from, int64_t to) const {
    const auto found = values_.find({from, to});
    return found == values_.end() ? std::nullopt : std::optional(found->second);
  }

  // The most specific rule holds, and of two that tie, the cheaper.
  int64_t Value(int64_t from, int64_t to) const {
    if (const std::optional<int64_t> exact = Find(from, to)) return *exact;
    const auto by_from = from > 0 && to > 0 ? Find(from, kAny) : std::nullopt;
    const auto by_to = from > 0 && to > 0 ? Find(kAny, to) : std::nullopt;
    if (by_from || by_to) {
      return std::min(by_from.value_or(INT64_MAX), by_to.value_or(INT64_MAX));
    }
    return Find(std::min(from, kAny), std::min(to, kAny))
        .value_or(Decimal{1, 0}.In(metric_.places()));
  }

  const Metric& metric_;
  Tokenizer& tokenizer_;
  std::vector<uint32_t> listed_;
  absl::flat_hash_map<uint32_t, int64_t> kinds_;
  absl::flat_hash_map<std::pair<int64_t, int64_t>, int64_t> values_;
};

// Each letter gets a potential, and an edit costs the potentials of its letters
// less twice its score. A letter's own score, as its potential, makes matches
// free; where that would make some cost negative, its best score is used.
void ScoresToCosts(WeightTable& table) {
  const size_t count = table.kinds.size();
  const size_t first = table.closed ? 1 : 0;
  const auto each_pair = [&](auto visit) {
    for (size_t from = first; from < count; ++from) {
      for (size_t to = first; to < count; ++to) {
        visit(table.kinds[from].potential, table.kinds[to].potential,
              table.substitutions[from * count + to]);
      }
    }
  };
  for (WeightTable::Kind& kind : table.kinds) {
    kind.potential = std::max(kind.keeping, 2 * kind.insertion + 1);
  }
  each_pair([](int64_t& from, int64_t& to, int64_t score) {
    if (from + to >= 2 * score) return;
    from = std::max(from, score);
    to = std::max(to, score);
  });
  each_pair([](int64_t from, int64_t to, int64_t& score) {
    score = from + to - 2 * score;
  });
  for (WeightTable::Kind& kind : table.kinds) {
    kind.insertion = kind.deletion = kind.potential - 2 * kind.insertion;
    kind.keeping = 2 * (kind.potential - kind.keeping);
  }
  if (!table.closed) return;
  table.kinds[0] = table.kinds[1];
  for (size_t i = 0; i < count; ++i) {
    table.substitutions[i] = table.substitutions[i * count] = 0;
  }
}

template <typename Visit>
void EachNumber(WeightTable& table, Visit visit) {
  for (WeightTable::Kind& kind : table.kinds) {
    for (int64_t* number :
         {&kind.insertion, &kind.deletion, &kind.keeping, &kind.potential}) {
      visit(*number);
    }
  }
  for (int64_t& number : table.substitutions) visit(number);
}

}  // namespace

absl::StatusOr<Pricing> Price(const Metric& metric, Tokenizer& tokenizer) {
  RuleBook book(metric, tokenizer);
  for (const CostRule& rule : metric.rules()) {
    const absl::Status status = book.Add(rule);
    if (status.ok()) continue;
    return rule.line == 0
               ? status
               : WithContext(status, absl::StrFormat("line %d", rule.line));
  }
  ASSIGN_OR_RETURN(WeightTable table, book.Table());
  if (metric.scores()) ScoresToCosts(table);

  const WeightTable::Kind& only = table.kinds[0];
  const bool uniform = !metric.scores() && table.listed.empty() &&
                       only.insertion == only.deletion;
  int64_t& substitution = table.substitutions[0];
  // From here on, substitutions are of no use.
  if (uniform) substitution = std::min(substitution, 2 * only.insertion);
  Pricing pricing{.step = 0};
  EachNumber(table, [&](int64_t number) {
    pricing.step = std::gcd(pricing.step, number);
  });
  EachNumber(table, [&](int64_t& number) { number /= pricing.step; });
  if (uniform && only.insertion == 1) {
    pricing.costs = substitution == 1 ? Costs::kLevenshtein : Costs::kIndel;
    pricing.most_per_letter = pricing.step;
    return pricing;
  }
  int64_t most = 0;
  for (const WeightTable::Kind& kind : table.kinds) {
    most = std::max(most, std::abs(kind.potential));
  }
  pricing.weights.emplace(std::move(table), metric.id());
  pricing.most_per_letter =
      pricing.step * std::max(most, pricing.weights->steepest());
  return pricing;
}

}  // namespace stemma
