// Every engine under weights, against the textbook table.
#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/grammar/revise.h"
#include "core/plan/locate.h"
#include "core/tracking/aligner.h"
#include "core/weighted/band_matrices.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/prices.h"

namespace stemma {
namespace {

// Random texts and weights, in a grammar of their own.
struct Trial {
  Trial(int seed, int64_t length)
      : random(seed),
        grammar(&store, random.Pick({7, 30, 2048})),
        alphabet(random.Alphabet()),
        table(RandomWeights(random, alphabet)),
        prices(PricesOf(table)),
        weights(table),
        from(random.AnyText(alphabet, random.Between(0, length))),
        root(grammar.Spell(Utf8(from))) {
    options.weights = &weights;
    options.tuning = TinyTuning(random);
    options.threads = random.Pick({1, 1, 3});
  }

  Symbol Revised(const std::u32string& to) {
    return Must(Revise(grammar, root, Utf8(from), Utf8(to), {2, 3, 6}));
  }

  // Checks the distance, the script, and the limits on either side of it.
  void Expect(const std::u32string& to, Work& work) {
    const Symbol other =
        random.OneIn(2) ? Revised(to) : grammar.Spell(Utf8(to));
    const int64_t distance = TableDistance(from, to, prices);
    const Comparison aligned = Must(Align(grammar, root, other, options));
    work += aligned.work;
    ASSERT_EQ(aligned.distance, distance);
    ASSERT_EQ(CheckedCost(from, to, aligned.changes, prices), distance);
    DistanceOptions limited = options;
    limited.max = distance;
    ASSERT_EQ(Must(Distance(grammar, root, other, limited)).distance, distance);
    limited.max = random.OneIn(2) ? distance - 1 : distance / 2 - 1;
    ASSERT_EQ(Must(Align(grammar, root, other, limited)).distance,
              std::nullopt);
  }

  Random random;
  MemorySymbols store;
  Grammar grammar;
  std::u32string alphabet;
  WeightTable table;
  Prices prices;
  Weights weights;
  std::u32string from;
  Symbol root;
  DistanceOptions options;
};

class WeightedEngineTest : public testing::TestWithParam<NamedEngine> {};

TEST_P(WeightedEngineTest, MatchesTheTable) {
  const auto& [name, engine, form] = GetParam();
  if (!Supported(form)) GTEST_SKIP() << "not on this processor";
  Work work;
  const bool slow = STEMMA_SANITIZED && engine == Engine::kHierarchy;
  for (int seed = 0; seed < Seeds(slow ? 20 : 80) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Trial trial(seed, engine == Engine::kHierarchy ? 120 : 600);
    Random& random = trial.random;
    trial.options.engine = engine;
    trial.options.form = form;
    if (random.OneIn(4) && engine != Engine::kHierarchy) {
      trial.options.tuning = Tuning();
    }
    trial.Expect(
        random.OneIn(8)
            ? random.AnyText(trial.alphabet, random.Skewed(300))
            : random.Mutate(trial.from, trial.alphabet, random.Skewed(12) + 1,
                            random.Pick({1, 3, 40})),
        work);
  }
  EXPECT_GT(work.weighted_cells, 0);
  EXPECT_TRUE(engine != Engine::kGuided || work.cuts > 20);
  EXPECT_TRUE(engine != Engine::kIndex || work.band_matrices_used > 0);
  EXPECT_TRUE(engine != Engine::kHierarchy || work.matrices_used > 20);
}

INSTANTIATE_TEST_SUITE_P(Engines, WeightedEngineTest,
                         testing::ValuesIn(WeightedEngines()),
                         testing::PrintToStringParamName());

// A few small edits keep the band narrow enough for its matrices.
TEST(BandMatrices, ServeNearbyTextsWithOrWithoutAnIndex) {
  Work work;
  for (int seed = 0; seed < Seeds(150) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Trial trial(seed, 700);
    Random& random = trial.random;
    WeightedMatrices matrices(nullptr);
    trial.options.weighted_matrices = &matrices;
    trial.options.engine = random.Pick({Engine::kAuto, Engine::kIndex});
    trial.options.tuning.ns.seed_byte = 1e6;
    if (random.OneIn(2)) {
      trial.options.tuning.weighted.least_band_radius = 8;
      RunContext ctx(&trial.options);
      Must(BandMatrices(&trial.grammar, &matrices, 8, &ctx)
               .Index(trial.root, random.Pick({0.0, 0.5, 1.0})));
    }
    trial.Expect(random.Mutate(trial.from, trial.alphabet, 4, 1), work);
  }
  EXPECT_GT(work.band_matrices_used, 50);
}

TEST(WeightedTracker, MatchesTheTableAfterEachEdit) {
  Work work;
  for (int seed = 0; seed < Seeds(30) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Trial trial(seed, 600);
    Random& random = trial.random;
    trial.options.engine = random.Pick({Engine::kAuto, Engine::kPieces});
    AlignmentMemory memory(&trial.grammar, nullptr);
    PlainLetters letters(&trial.grammar, Unit::kChar);
    Aligner aligner(&letters, &memory, nullptr);
    std::array texts = {trial.from,
                        random.Mutate(trial.from, trial.alphabet, 4, 20)};
    std::array roots = {trial.root, trial.Revised(texts[1])};
    for (int edit = 0; edit < 8; ++edit) {
      const Comparison result = Must(aligner.Follow(
          {roots[0], roots[1]}, trial.options, {.prepare = true}));
      work += result.work;
      ASSERT_EQ(result.distance,
                TableDistance(texts[0], texts[1], trial.prices));
      const int64_t side = random.Between(0, 1);
      texts[side] = random.Mutate(texts[side], trial.alphabet, 1, 1);
      roots[side] = trial.Revised(texts[side]);
    }
  }
  EXPECT_GT(work.stored_pieces_used, 50);
}

TEST(WeightedLocate, FindsTheLeastDistanceOfAnyStretch) {
  for (int seed = 0; seed < Seeds(100); ++seed) {
    SCOPED_TRACE(seed);
    Trial trial(seed, 60);
    const std::u32string_view text = trial.from;
    const std::u32string pattern = trial.random.Mutate(
        trial.from.substr(text.size() / 3, 20), trial.alphabet, 2, 3);
    int64_t least = INT64_MAX;
    for (size_t begin = 0; begin <= text.size(); ++begin) {
      const auto row = LastRow(pattern, text.substr(begin), trial.prices);
      least = std::min(least, *std::min_element(row.begin(), row.end()));
    }
    const Location found =
        Must(FindBestFit(trial.grammar, trial.grammar.Spell(Utf8(pattern)),
                         trial.root, trial.options));
    ASSERT_EQ(found.distance, least);
    ASSERT_EQ(TableDistance(pattern,
                            text.substr(found.begin, found.end - found.begin),
                            trial.prices),
              least);
  }
}

class WeightedWorkTest : public testing::Test {
 protected:
  Symbol Replace(const Symbol& root, int64_t begin, int64_t end,
                 const std::string& text) {
    return Must(Splice(grammar_, root, {{begin, end, grammar_.Spell(text)}}));
  }

  MemorySymbols store_;
  Grammar grammar_{&store_};
  // Inserting "a" is cheap, and so is turning "a" into "b".
  WeightTable table_{
      {'a', 'b'}, {{9, 9}, {2, 9}, {9, 9}}, {9, 9, 9, 9, 0, 3, 9, 9, 0}};
  Weights weights_{table_};
  DistanceOptions options_{.weights = &weights_};
};

TEST_F(WeightedWorkTest, AMatchIsNotTakenWhereShiftingPastItIsCheaper) {
  // Inserting "b" costs 9, but inserting "a" and replacing the next costs 5.
  EXPECT_FALSE(weights_.matches_are_best());
  EXPECT_EQ(Must(Distance(grammar_, grammar_.Spell("a"), grammar_.Spell("ab"),
                          options_))
                .distance,
            5);
}

TEST_F(WeightedWorkTest, LongUnchangedStretchesAreNotRead) {
  Random random(1);
  const Symbol from =
      grammar_.Spell(Utf8(random.Text(U"cdefghijklmnop", 2'000'000)));
  const Symbol to =
      Replace(Replace(from, 1'500'000, 1'500'001, "xy"), 500'000, 500'002, "");
  store_.bytes_read = 0;
  EXPECT_EQ(Must(Align(grammar_, from, to, options_)).distance, 36);
  EXPECT_LT(store_.bytes_read, 100'000);
}

TEST_F(WeightedWorkTest, AnEnormousPeriodicTextIsCrossedByPowers) {
  const auto edited = [&](int64_t length) {
    const Symbol from =
        Must(Power(grammar_, grammar_.Spell("abc"), length, Unit::kChar));
    return Children{
        from, Replace(Replace(from, length / 3 * 2, length / 3 * 2 + 3, "xxx"),
                      length / 3, length / 3 + 3, "xxx")};
  };
  const Children small = edited(900);
  const int64_t expected = TableDistance(
      Bytes(Must(Extract(grammar_, small.left))),
      Bytes(Must(Extract(grammar_, small.right))), PricesOf(table_));
  const Children huge = edited(900'000'000'000);
  const Comparison result =
      Must(Align(grammar_, huge.left, huge.right, options_));
  EXPECT_EQ(result.distance, expected);
  EXPECT_GT(result.work.band_matrices_used, 0);
  EXPECT_LT(result.changes.size(), 10);
}

TEST_F(WeightedWorkTest, APasteLeavesMostTilesAlone) {
  const Weights uniform({{}, {{2, 2}}, {3}});
  options_.weights = &uniform;
  options_.engine = Engine::kBitParallel;
  Random random(1);
  const Symbol from = grammar_.Spell(Utf8(random.Text(U"cdefghij", 40'000)));
  const Symbol to = Replace(Replace(Replace(from, 39'999, 40'000, "x"), 20'000,
                                    20'000, std::string(10'000, 'y')),
                            0, 1, "x");
  const Comparison result = Must(Distance(grammar_, from, to, options_));
  EXPECT_EQ(result.distance, 20'006);
  EXPECT_GT(result.work.skipped_cells, 3 * result.work.weighted_cells);
}

}  // namespace
}  // namespace stemma
