#include "tests/support/prices.h"

#include <algorithm>
#include <stdexcept>

#include "absl/strings/str_format.h"

namespace stemma {

Prices PricesOf(const WeightTable& table) {
  return [table](char32_t from, char32_t to) {
    const auto kind_of = [&](char32_t letter) {
      const auto found =
          std::find(table.listed.begin(), table.listed.end(), letter);
      return found == table.listed.end() ? 0 : found - table.listed.begin() + 1;
    };
    if (from == kGap) return table.kinds[kind_of(to)].insertion;
    if (to == kGap) return table.kinds[kind_of(from)].deletion;
    if (from == to) return table.kinds[kind_of(from)].keeping;
    return table
        .substitutions[kind_of(from) * table.kinds.size() + kind_of(to)];
  };
}

std::vector<int64_t> LastRow(std::u32string_view from, std::u32string_view to,
                             const Prices& prices, bool free_start) {
  std::vector<int64_t> insertions;
  std::vector<int64_t> row = {0};
  for (const char32_t letter : to) {
    insertions.push_back(prices(kGap, letter));
    row.push_back(free_start ? 0 : row.back() + insertions.back());
  }
  for (const char32_t letter : from) {
    const int64_t deletion = prices(letter, kGap);
    int64_t diagonal = row[0];
    row[0] += deletion;
    for (size_t j = 0; j < to.size(); ++j) {
      const int64_t paired = diagonal + prices(letter, to[j]);
      diagonal = row[j + 1];
      row[j + 1] =
          std::min({paired, diagonal + deletion, row[j] + insertions[j]});
    }
  }
  return row;
}

int64_t CheckedCost(std::u32string_view from, std::u32string_view to,
                    const Changes& steps, const Prices& prices) {
  int64_t cost = 0;
  Cell done;
  const auto keep_until = [&](const Cell& end) {
    const Box kept{done, end};
    if (kept.rows() < 0 || from.substr(done.from, kept.rows()) !=
                               to.substr(done.to, kept.columns())) {
      throw std::runtime_error("the text between two steps differs");
    }
    for (const char32_t letter : from.substr(done.from, kept.rows())) {
      cost += prices(letter, letter);
    }
  };
  for (const Box& step : steps) {
    keep_until(step.begin);
    if (step.size() == 0 ||
        (step.rows() * step.columns() * step.shift() != 0)) {
      throw std::runtime_error("a step is empty or mixed");
    }
    for (int64_t i = 0; i < std::max(step.rows(), step.columns()); ++i) {
      cost += prices(step.rows() == 0 ? kGap : from.at(step.begin.from + i),
                     step.columns() == 0 ? kGap : to.at(step.begin.to + i));
    }
    done = step.end;
  }
  keep_until({std::ssize(from), std::ssize(to)});
  return cost;
}

WeightTable RandomWeights(Random& random, std::u32string_view alphabet) {
  const auto most = random.Pick<int64_t>({2, 5, 63, 300, 1'000'000'000'000});
  const int64_t least = random.OneIn(2) ? 1 : most / 2;
  const bool even_gaps = random.OneIn(3);
  const bool like_scores = random.OneIn(8);
  WeightTable table{{}, {}, {}};
  for (const char32_t letter : alphabet.substr(0, random.Pick({0, 1, 3, 8}))) {
    if (std::count(table.listed.begin(), table.listed.end(), letter) == 0) {
      table.listed.push_back(letter);
    }
  }
  for (size_t from = 0; from <= table.listed.size(); ++from) {
    table.kinds.push_back(
        even_gaps && from > 0
            ? table.kinds[0]
            : WeightTable::Kind{random.Between(least, most),
                                random.Between(least, most),
                                like_scores ? random.Skewed(most) : 0});
    for (size_t to = 0; to <= table.listed.size(); ++to) {
      table.substitutions.push_back(
          random.Between(like_scores ? 0 : least, 2 * most));
    }
  }
  return table;
}

WeightTable RandomCosts(Random& random, std::u32string_view alphabet) {
  WeightTable table = RandomWeights(random, alphabet);
  for (WeightTable::Kind& kind : table.kinds) kind.keeping = 0;
  for (int64_t& cost : table.substitutions) cost = std::max<int64_t>(1, cost);
  return table;
}

std::string TableText(const WeightTable& table) {
  const auto name = [&](size_t kind) {
    return kind == 0 ? "*" : absl::StrFormat("U+%04X", table.listed[kind - 1]);
  };
  std::string text;
  for (size_t from = 0; from < table.kinds.size(); ++from) {
    absl::StrAppendFormat(&text, "\t%s\t%d\n%s\t\t%d\n", name(from),
                          table.kinds[from].insertion, name(from),
                          table.kinds[from].deletion);
    for (size_t to = 0; to < table.kinds.size(); ++to) {
      if (from == to && from != 0) continue;
      absl::StrAppendFormat(
          &text, "%s\t%s\t%d\n", name(from), name(to),
          table.substitutions[from * table.kinds.size() + to]);
    }
  }
  return text;
}

}  // namespace stemma
