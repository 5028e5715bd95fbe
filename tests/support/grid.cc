#include "tests/support/grid.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "absl/strings/str_format.h"
#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

template <typename T>
T Made(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

std::string Passage(Random& random, int64_t letters) {
  return Utf8(random.Text(U"abcdefghijklmnopqrstuvw  ", letters));
}

std::string LogLines(Random& random, int64_t letters) {
  std::string text;
  for (int64_t second = 0; std::ssize(text) < letters;) {
    second += random.Between(0, 2);
    absl::StrAppendFormat(
        &text, "%02d:%02d:%02d %s worker-%d GET /api/%s status=%d\n",
        second / 3600, second / 60 % 60, second % 60,
        random.Pick({"INFO", "INFO", "INFO", "WARN"}), random.Between(1, 4),
        random.Pick({"items", "users", "health"}),
        random.Pick({200, 200, 200, 404}));
  }
  return text;
}

std::string TableRows(Random& random, int64_t letters) {
  std::string text;
  while (std::ssize(text) < letters) {
    for (int column = 0; column < 12; ++column) {
      text += random.OneIn(40) ? "1," : "0,";
    }
    text += "none\n";
  }
  return text;
}

// Each text is made of four of the size before.
Symbol PastedBlocks(Grammar& grammar, Random& random, int64_t letters) {
  std::array<Symbol, 3> blocks;
  for (Symbol& block : blocks) {
    block = grammar.Spell(Passage(random, random.Between(200, 400)));
  }
  while (blocks[0].size.bytes < letters) {
    std::array<Symbol, 3> larger;
    for (Symbol& block : larger) {
      for (int part = 0; part < 4; ++part) {
        block = Made(Merge(grammar, block, blocks[random.Between(0, 2)]));
      }
    }
    blocks = larger;
  }
  return blocks[0];
}

Symbol FibonacciWord(Grammar& grammar, int64_t letters) {
  std::array<std::string, 2> texts = {"a", "ab"};
  while (std::ssize(texts[1]) < grammar.leaf_bytes() / 2) {
    texts = {texts[1], texts[1] + texts[0]};
  }
  std::array words = {grammar.Spell(texts[0]), grammar.Spell(texts[1])};
  while (words[1].size.bytes < letters) {
    words = {words[1], Made(Merge(grammar, words[1], words[0]))};
  }
  return words[1];
}

// A text that is pasted, or cut, to the pair's length.
Symbol Base(Grammar& grammar, Random& random, const GridCase& pair) {
  const int64_t written = std::min<int64_t>(pair.letters, 1'000'000);
  switch (pair.text) {
    case GridText::kPeriod2:
      return grammar.Spell("ab");
    case GridText::kPeriod5:
      return grammar.Spell("abcab");
    case GridText::kPeriod80:
      return grammar.Spell(Passage(random, 80));
    case GridText::kPeriod1000:
      return grammar.Spell(Passage(random, 1000));
    case GridText::kBlocks:
      return PastedBlocks(grammar, random, pair.letters);
    case GridText::kFibonacci:
      return FibonacciWord(grammar, pair.letters);
    case GridText::kLog:
      return grammar.Spell(LogLines(random, written));
    case GridText::kTable:
      return grammar.Spell(TableRows(random, written));
  }
  return {};
}

WeightTable CostsByLetter() {
  WeightTable table{{'a', 'b', '0', 'x'},
                    {{3, 3}, {2, 3}, {3, 2}, {2, 2}, {4, 3}},
                    std::vector<int64_t>(25, 4)};
  table.substitutions[1 * 5 + 2] = table.substitutions[3 * 5 + 4] = 2;
  return table;
}

}  // namespace

std::string GridCase::Name() const {
  constexpr std::array kTexts = {"period 2",    "period 5", "period 80",
                                 "period 1000", "blocks",   "Fibonacci",
                                 "log",         "table"};
  constexpr std::array kCosts = {"unit", "indel", "2,2,3", "hundredths",
                                 "by letter"};
  return absl::StrFormat(
      "%s, 10^%d, %d %s%s, %s", kTexts[static_cast<size_t>(text)],
      std::lround(std::log10(letters)), edits, even ? "even" : "random",
      apart ? ", apart" : "", kCosts[static_cast<size_t>(costs)]);
}

Children MakePair(Grammar& grammar, const GridCase& pair) {
  Random random(pair.seed);
  const Symbol from = grammar.Persist(Made(
      Power(grammar, Base(grammar, random, pair), pair.letters, Unit::kByte)));
  std::vector<int64_t> places(pair.edits);
  for (int64_t i = 0; i < pair.edits; ++i) {
    places[i] = pair.even ? pair.letters / (2 * pair.edits) * (2 * i + 1)
                          : random.Between(0, pair.letters - 2);
  }
  std::sort(places.begin(), places.end());
  const Symbol letter = grammar.Spell("x");
  std::vector<Replacement> edits;
  for (const int64_t place : places) {
    if (!edits.empty() && place < edits.back().end) continue;
    edits.push_back(
        {place, place + (pair.even ? 1 : random.Between(0, 2)), letter});
  }
  const Symbol to = grammar.Persist(Made(Splice(grammar, from, edits)));
  if (!pair.apart) return {from, to};
  const auto rewrite = [&](const Symbol& text) {
    return grammar.Persist(grammar.Spell(Made(Extract(grammar, text))));
  };
  const Symbol first = rewrite(from);
  return {first, rewrite(to)};
}

DistanceOptions OptionsFor(GridCosts costs) {
  static const std::array kWeights = {Weights({{}, {{2, 2}}, {3}}, {1, 0}),
                                      Weights({{}, {{101, 99}}, {137}}, {2, 0}),
                                      Weights(CostsByLetter(), {3, 0})};
  if (costs == GridCosts::kUnit) return {};
  if (costs == GridCosts::kIndel) return {.costs = Costs::kIndel};
  return {.weights = &kWeights[static_cast<size_t>(costs) -
                               static_cast<size_t>(GridCosts::kSmall)]};
}

std::vector<std::pair<std::string, Engine>> ForcedEngines(GridCosts costs) {
  std::vector<std::pair<std::string, Engine>> engines = {
      {"wavefront", Engine::kWavefront},
      {"guided", Engine::kGuided},
      {"bitparallel", Engine::kBitParallel},
      {"hierarchy", Engine::kHierarchy}};
  if (OptionsFor(costs).weights != nullptr) {
    engines.emplace_back("index", Engine::kIndex);
  }
  return engines;
}

}  // namespace stemma
