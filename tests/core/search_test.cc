// Search against Sellers' table.
#include <cmath>
#include <numeric>

#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/grammar/revise.h"
#include "core/search/periodic_search.h"
#include "core/search/piece_tree.h"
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

// A word that is unlike its rotations, or one that is nearly all one letter.
std::u32string PeriodOfTrial(Random& random) {
  const int64_t size = random.Between(1, random.Pick({3, 9, 24}));
  if (random.OneIn(3)) return std::u32string(size - 1, U'a') + U'b';
  return random.Text(U"abc", size);
}

// With single edits, bursts of them, and sometimes a run of another word.
std::u32string Disturbed(Random& random, std::u32string text, int64_t period,
                         int64_t edits) {
  if (random.OneIn(8)) {
    text.insert(random.Between(0, std::ssize(text)),
                Periodic(random.Text(U"abc", period), random.Skewed(100)));
  }
  return random.Mutate(text, U"abcd", edits, random.Pick({1, 1, 1, 4}));
}

struct PeriodicTrial {
  explicit PeriodicTrial(int seed)
      : random(seed),
        word(PeriodOfTrial(random)),
        period(std::ssize(word)),
        limit(random.Between(0, random.Pick({4, 12}))) {
    const int64_t length = random.Between(2 * period + 20, 400);
    const std::u32string own =
        Disturbed(random, Periodic(word, length), period, random.Between(0, 4));
    // Where the text holds the pattern, all their edits cancel.
    const std::u32string other =
        Disturbed(random,
                  Periodic(word, random.Between(0, 300)) +
                      (random.OneIn(2) ? own : Periodic(word, length)) +
                      Periodic(word, random.Between(0, 300)),
                  period, random.Between(0, 6));
    pattern.assign(own.begin(), own.end());
    text.assign(other.begin(), other.end());
    expected = SellersEnds(own, other, PricesOf({}), limit);
  }

  // Returns the work.
  Work Expect(Engine engine, SearchGoal goal = SearchGoal::kCosts) {
    DistanceOptions options{.engine = engine, .tuning = TinyTuning(random)};
    options.tuning.search.product_ns = random.Pick({0.0, 4.0, 30.0});
    options.tuning.search.periodic_cell_ns = random.Pick({4.0, 60.0, 1e4});
    RunContext ctx(&options);
    CostsByPlace found;
    const Progressions all =
        Must(PeriodicSearch(pattern, period, limit, goal, &ctx)
                 .Ends(text, {0, std::ssize(text)}))
            .value_or(Progressions());
    for (const Progression& ends : all) {
      for (int64_t at = ends.first; at <= ends.last(); at += ends.step) {
        found.emplace_back(at, ends.cost);
      }
    }
    std::sort(found.begin(), found.end());
    if (goal == SearchGoal::kPositions && found.size() == expected.size()) {
      for (size_t i = 0; i < found.size(); ++i) {
        EXPECT_GE(found[i].second, expected[i].second);
        found[i].second = expected[i].second;
      }
    }
    EXPECT_EQ(found, expected);
    return ctx.work();
  }

  Random random;
  std::u32string word;
  int64_t period;
  int64_t limit;
  std::vector<uint32_t> pattern;
  std::vector<uint32_t> text;
  CostsByPlace expected;
};

TEST(PeriodicSearch, EveryMethodMatchesTheTable) {
  int64_t saved_by_marks = 0;
  int64_t saved_by_goal = 0;
  int64_t by_both = 0;
  for (int seed = 0; seed < Seeds(400) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    PeriodicTrial trial(seed);
    const int64_t unmarked = trial.Expect(Engine::kWavefront).wavefront_cells;
    const int64_t marked = trial.Expect(Engine::kGuided).wavefront_cells;
    saved_by_marks += marked < unmarked && !trial.expected.empty() ? 1 : 0;
    const Work counted = trial.Expect(Engine::kGuided, SearchGoal::kPositions);
    saved_by_goal += counted.wavefront_cells < marked ? 1 : 0;
    trial.Expect(Engine::kHierarchy);
    const Work chosen = trial.Expect(Engine::kAuto);
    by_both += chosen.matrices_used > 0 && chosen.wavefront_cells > 0 ? 1 : 0;
  }
  EXPECT_GT(saved_by_marks, 40);
  EXPECT_GT(saved_by_goal, 20);
  EXPECT_GT(by_both, 20);
}

TEST(PeriodicSearch, OtherCostsMatchTheTable) {
  int64_t found = 0;
  for (int seed = 0; seed < Seeds(100) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const PeriodicTrial periodic(seed);
    SearchTrial trial(seed);
    trial.pattern.assign(periodic.pattern.begin(), periodic.pattern.end());
    const std::u32string text(periodic.text.begin(), periodic.text.end());
    // The pattern need not hold "d", whose costs are its own.
    trial.table = {{U'd'}, {{2, 3}, {3, 2}}, {3, 2, 4, 0}};
    trial.options.costs = Costs::kLevenshtein;
    trial.options.weights = &trial.weights.emplace(trial.table);
    trial.options.max = 2 * periodic.limit;
    trial.options.engine = Engine::kGuided;
    const auto searcher = Must(
        Searcher::Make(&trial.grammar, trial.grammar.Spell(Utf8(trial.pattern)),
                       trial.options));
    const Symbol root = trial.grammar.Spell(Utf8(text));
    trial.Expect(*searcher, root, text);
    found += Must(searcher->Count(root));
  }
  EXPECT_GT(found, 1000);
}

TEST(LockedFragments, WeighWhatTheTableSaysAloneAndTogether) {
  for (int seed = 0; seed < Seeds(100) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string unit = PeriodOfTrial(random);
    const auto word =
        PeriodWord::Make(std::vector<uint32_t>(unit.begin(), unit.end()));
    if (!word) continue;
    const std::u32string spelled =
        Disturbed(random, Periodic(unit, 200), word->size(), random.Skewed(12));
    const auto distance = [&](const std::u32string& part) {
      const std::vector<int64_t> row =
          LastRow(part, Periodic(unit, 2 * std::ssize(part) + word->size()),
                  PricesOf({}), /*free_start=*/true);
      return *std::min_element(row.begin(), row.end());
    };
    const std::vector<uint32_t> letters(spelled.begin(), spelled.end());
    PeriodicLetters text(letters, word->size());
    text.FindPhases(*word);
    const LockedFragments locked = LockFragments(text, *word, 1000);
    EXPECT_EQ(locked.total(), distance(spelled));
    for (int64_t i = 0; i < std::ssize(locked.ranges); ++i) {
      const LetterStretch& range = locked.ranges[i];
      EXPECT_EQ(locked.WeightOf(i, i + 1),
                distance(spelled.substr(range.begin, range.size())));
    }
  }
}

TEST(PieceTree, ActsAsItsPiecesInTurnAndStaysBalanced) {
  constexpr uint32_t kSeaweeds = 40;
  for (int seed = 0; seed < Seeds(20) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    DistanceOptions options;
    options.tuning.search.product_ns = random.Pick({0.0, 4.0, 30.0});
    RunContext ctx(&options);
    PieceTree tree(&ctx);
    std::vector<PuzzlePiece> pieces;
    for (int step = 0; step < 200; ++step) {
      // Few swaps, or the product of many would forget them all.
      Permutation swapped(kSeaweeds);
      std::iota(swapped.begin(), swapped.end(), 0);
      const int64_t place = random.Between(1, kSeaweeds - 1);
      std::swap(swapped[place - 1], swapped[place]);
      const auto piece = std::make_shared<const Permutation>(swapped);
      const int64_t size = std::ssize(pieces);
      const int64_t at = random.Pick({size, random.Between(0, size)});
      if (at == size || random.OneIn(3)) {
        tree.Insert(at, piece);
        pieces.insert(pieces.begin() + at, piece);
      } else if (random.OneIn(2)) {
        tree.Substitute(at, pieces[at] = piece);
      } else {
        tree.Erase(at);
        pieces.erase(pieces.begin() + at);
      }
      std::vector<uint64_t> expected = {
          static_cast<uint64_t>(random.Between(0, (1LL << kSeaweeds) - 1))};
      std::vector<uint64_t> steps = expected;
      for (const PuzzlePiece& each : pieces) StickyApply(*each, expected);
      tree.Apply(steps);
      ASSERT_EQ(steps, expected);
      ASSERT_LE(tree.height(), 1.45 * std::log2(pieces.size() + 1));
    }
  }
}

TEST(PatternAnalysis, FindsAPeriodThatIsTooLongForTheShape) {
  Random random(1);
  const auto period = [](const std::u32string& pattern) {
    return FindLoosePeriod(
        std::vector<uint32_t>(pattern.begin(), pattern.end()), 10, {});
  };
  const std::u32string row = std::u32string(99, U'0') + U'\n';
  EXPECT_EQ(period(random.Mutate(Periodic(row, 9000), U"01", 5, 1)), 100);
  EXPECT_EQ(period(Periodic(random.Text(U"ab", 700), 9000)), 700);
  EXPECT_EQ(period(random.Text(U"ab", 9000)), 0);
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

// Its breaks recur in every period, so they filter nothing out.
TEST(SearchWork, APatternWithALongPeriodIsNotVerifiedInEachPeriod) {
  MemorySymbols store;
  Grammar grammar(&store);
  Random random(1);
  const std::string word = Utf8(random.Text(U"acgt", 500));
  const auto searcher = Must(
      Searcher::Make(&grammar, grammar.Spell(Repeat(word, 100)), {.max = 2}));
  // Each exact occurrence has two more starts on either side.
  EXPECT_EQ(Must(searcher->Count(grammar.Spell(Repeat(word, 200)))),
            5 * 101 - 2);
  EXPECT_LT(searcher->TakeWork().letters_expanded, 500'000);
}

// Work by the default, and by marks and wavefronts alone.
std::pair<Work, Work> WorkBesideWavefronts(int64_t k, int64_t pattern_edits,
                                           int64_t text_edits) {
  Random random(1);
  const auto nearly = [&](int64_t length, int64_t edits) {
    std::vector<uint32_t> letters(length, 'a');
    for (int64_t i = 0; i < edits; ++i) {
      letters[random.Between(0, length - 1)] = 'b';
    }
    return letters;
  };
  const std::vector<uint32_t> pattern = nearly(40'000, pattern_edits);
  const std::vector<uint32_t> text = nearly(80'000, text_edits);
  const auto work = [&](Engine engine) {
    const DistanceOptions options{.engine = engine};
    RunContext ctx(&options);
    Must(PeriodicSearch(pattern, 1, k, SearchGoal::kCosts, &ctx)
             .Ends(text, {0, std::ssize(text)}));
    return ctx.work();
  };
  return {work(Engine::kAuto), work(Engine::kGuided)};
}

TEST(SearchWork, TheDefaultTakesThePuzzleOnlyWhereItPays) {
  const auto [wide, wide_peer] = WorkBesideWavefronts(200, 190, 2);
  EXPECT_GT(wide.matrices_used, 0);
  EXPECT_LT(wide.wavefront_cells, wide_peer.wavefront_cells / 4);
  EXPECT_EQ(WorkBesideWavefronts(12, 6, 12).first.matrices_used, 0);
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
