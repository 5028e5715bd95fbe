// Search against Sellers' table.
#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/grammar/revise.h"
#include "core/search/periodic_search.h"
#include "core/search/searcher.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/prices.h"

namespace stemma {
namespace {

using CostsByPlace = std::vector<std::pair<int64_t, int64_t>>;

// The places at which an occurrence within `limit` ends, with its cost.
CostsByPlace SellersEnds(std::u32string_view pattern, std::u32string_view text,
                         const Prices& prices, int64_t limit) {
  const std::vector<int64_t> row =
      LastRow(pattern, text, prices, /*free_start=*/true);
  CostsByPlace ends;
  for (int64_t end = 0; end < std::ssize(row); ++end) {
    if (row[end] <= limit) ends.emplace_back(end, row[end]);
  }
  return ends;
}

CostsByPlace SellersStarts(std::u32string pattern, std::u32string text,
                           const Prices& prices, int64_t limit) {
  std::reverse(pattern.begin(), pattern.end());
  std::reverse(text.begin(), text.end());
  CostsByPlace starts = SellersEnds(pattern, text, prices, limit);
  for (auto& [place, cost] : starts) place = std::ssize(text) - place;
  std::reverse(starts.begin(), starts.end());
  return starts;
}

std::u32string Periodic(const std::u32string& block, int64_t length) {
  std::u32string text;
  while (std::ssize(text) < length) text += block;
  return text;
}

// Random, periodic, nearly periodic, or periodic in parts.
std::u32string SearchText(Random& random, const std::u32string& alphabet,
                          int64_t length) {
  if (random.OneIn(3)) return random.AnyText(alphabet, length);
  std::u32string text;
  const int64_t parts = random.Pick({1, 1, 3});
  for (int64_t part = 0; part < parts; ++part) {
    text +=
        Periodic(random.Text(alphabet, random.Between(1, 4)), length / parts);
  }
  return random.Mutate(text, alphabet, random.Skewed(40), 1);
}

// A text, a pattern taken from it, and a cost model.
struct SearchTrial {
  explicit SearchTrial(int seed)
      : random(seed),
        grammar(&store, random.Pick({5, 60, 2048})),
        alphabet(random.Alphabet()),
        text(SearchText(random, alphabet, random.Between(1, 600))) {
    const int64_t length = random.Pick({3, 20, 64, 65, 200});
    const auto begin =
        random.Pick<int64_t>({0, random.Between(0, std::ssize(text)),
                              std::max<int64_t>(0, std::ssize(text) - length)});
    pattern = random.Mutate(text.substr(begin, length), alphabet,
                            random.Between(0, 2), 1);
    pattern += alphabet[0];
    options.tuning = TinyTuning(random);
    options.max = std::min(random.Pick<int64_t>({0, 1, 2, 3, 6, 30}),
                           std::ssize(pattern) - 1);
    if (random.OneIn(8)) {
      options.costs = Costs::kIndel;
      table.substitutions = {2};
    } else if (random.OneIn(5)) {
      table = {{alphabet[0]}, {{3, 4}, {2, 5}}, {4, 2, 7, 0}};
      options.weights = &weights.emplace(table);
      options.max *= 3;
    }
  }

  void Expect(Searcher& searcher, const Symbol& root,
              const std::u32string& spelled) const {
    const Prices prices = PricesOf(table);
    CostsByPlace found;
    Must(searcher.ForEach(root, [&](const Start& start) {
      found.emplace_back(start.position, start.cost);
      if (found.size() % 64 == 1) {
        const int64_t length = Must(searcher.Length(root, start));
        EXPECT_EQ(TableDistance(pattern, spelled.substr(start.position, length),
                                prices),
                  start.cost);
      }
      return absl::OkStatus();
    }));
    ASSERT_EQ(found, SellersStarts(pattern, spelled, prices, options.max));
    ASSERT_EQ(Must(searcher.Count(root)), std::ssize(found));
  }

  Random random;
  MemorySymbols store;
  Grammar grammar;
  std::u32string alphabet;
  std::u32string text;
  std::u32string pattern;
  WeightTable table;
  std::optional<Weights> weights;
  DistanceOptions options;
};

class SearchTest : public testing::TestWithParam<NamedEngine> {};

TEST_P(SearchTest, FindsEveryStartInEachVersion) {
  if (!Supported(GetParam().form)) GTEST_SKIP() << "not on this processor";
  const bool plain = GetParam().engine == Engine::kBitParallel;
  for (int seed = 0; seed < Seeds(plain ? 40 : 120) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    SearchTrial trial(seed);
    Grammar& grammar = trial.grammar;
    trial.options.engine =
        plain && seed % 2 == 0 ? Engine::kAuto : GetParam().engine;
    trial.options.form = GetParam().form;
    const auto searcher =
        Must(Searcher::Make(&grammar, grammar.Spell(Utf8(trial.pattern)),
                            trial.options, trial.random.OneIn(2)));
    const Symbol first = grammar.Spell(Utf8(trial.text));
    trial.Expect(*searcher, first, trial.text);
    const std::u32string next =
        trial.random.Mutate(trial.text, trial.alphabet, 3, 30);
    trial.Expect(
        *searcher,
        Must(Revise(grammar, first, Utf8(trial.text), Utf8(next), {2, 3, 6})),
        next);
  }
}

INSTANTIATE_TEST_SUITE_P(Engines, SearchTest, testing::ValuesIn(AllEngines()),
                         testing::PrintToStringParamName());

TEST(PeriodicSearch, ThePuzzleAndWavefrontsMatchTheTable) {
  int64_t repeated = 0;
  for (int seed = 0; seed < Seeds(100); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string block = random.Text(U"abc", random.Between(1, 9));
    const std::u32string pattern =
        random.Mutate(Periodic(block, random.Between(20, 200)), U"abc",
                      random.Between(0, 3), 1);
    const std::u32string text =
        random.Mutate(Periodic(block, 600), U"abc", random.Between(0, 6), 2);
    const int64_t limit = random.Between(0, 6);
    const CostsByPlace expected =
        SellersEnds(pattern, text, PricesOf({}), limit);
    for (const Engine engine : {Engine::kWavefront, Engine::kHierarchy}) {
      const DistanceOptions options{.engine = engine,
                                    .tuning = TinyTuning(random)};
      RunContext ctx(&options);
      CostsByPlace found;
      for (const Progression& ends : Must(FindPeriodicEnds(
               std::vector<uint32_t>(pattern.begin(), pattern.end()),
               std::ssize(block),
               std::vector<uint32_t>(text.begin(), text.end()),
               {0, std::ssize(text)}, limit, ctx))) {
        for (int64_t at = ends.first; at <= ends.last(); at += ends.step) {
          found.emplace_back(at, ends.cost);
        }
        repeated += ends.count - 1;
      }
      std::sort(found.begin(), found.end());
      ASSERT_EQ(found, expected);
    }
  }
  EXPECT_GT(repeated, 1000);
}

TEST(PatternAnalysis, TellsTheThreeShapesApart) {
  Random random(1);
  const auto shape = [](const std::u32string& pattern) {
    return Analyze(std::vector<uint32_t>(pattern.begin(), pattern.end()), 4, {})
        .kind;
  };
  const std::u32string periodic = Periodic(U"abc", 9000);
  EXPECT_EQ(shape(U"too short"), PatternShape::Kind::kShort);
  EXPECT_EQ(shape(random.Text(U"ab", 9000)), PatternShape::Kind::kBreaks);
  EXPECT_EQ(shape(random.Mutate(periodic, U"abc", 3, 1)),
            PatternShape::Kind::kPeriodic);
  EXPECT_EQ(shape(periodic + Periodic(U"de", 9000)),
            PatternShape::Kind::kRegions);
}

TEST(SearchWork, APastedTextIsCountedFromAFewWindows) {
  MemorySymbols store;
  Grammar grammar(&store);
  const Symbol text = Must(
      Power(grammar, grammar.Spell("abcab"), 1'000'000'000'000, Unit::kChar));
  std::string pattern = Repeat("abcab", 400);
  pattern[777] = 'x';
  const auto searcher =
      Must(Searcher::Make(&grammar, grammar.Spell(pattern), {.max = 1}));
  EXPECT_EQ(Must(searcher->Count(text)), 200'000'000'000 - 399);
  EXPECT_LT(searcher->TakeWork().windows_searched, 200);
}

TEST(SearchWork, ANewVersionIsSearchedOnlyWhereItIsNew) {
  MemorySymbols store;
  Grammar grammar(&store);
  Random random(1);
  const Symbol first = grammar.Spell(Utf8(random.Text(U"abcdefgh", 500'000)));
  const auto searcher =
      Must(Searcher::Make(&grammar, grammar.Spell("the needle"), {.max = 1}));
  EXPECT_EQ(Must(searcher->Count(first)), 0);
  const Symbol second = Must(
      Splice(grammar, first, {{250'000, 250'000, grammar.Spell("the nedle")}}));
  searcher->TakeWork();
  EXPECT_EQ(Must(searcher->Count(second)), 1);
  EXPECT_LT(searcher->TakeWork().windows_searched, 10);
}

}  // namespace
}  // namespace stemma
