// Band matrices and their parts, against many sources and the textbook table.
#include "core/grammar/read.h"
#include "core/model/periods.h"
#include "core/weighted/many_sources.h"
#include "core/weighted/phrase_sweep.h"
#include "tests/support/check.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/prices.h"
#include "tests/support/repetitive.h"

namespace stemma {
namespace {

// Two similar texts in memory, under random weights and tiny tiles.
struct PhraseTrial {
  PhraseTrial(int seed, int64_t length)
      : random(seed),
        alphabet(random.Alphabet()),
        table(RandomWeights(random, alphabet)),
        weights(table),
        from(random.AnyText(alphabet, random.Between(1, length))),
        to(random.Mutate(from, alphabet, 3, 4) + alphabet[0]) {
    options.weights = &weights;
    options.tuning.weighted.phrase_letters = random.Pick({1, 3, 9});
    options.tuning.weighted.dense_matrix_ratio = random.Pick({0, 16, 1000});
    options.tuning.ns.core_entry = options.tuning.ns.pushed_entry = 1e-6;
  }

  WeightedLetters InMemory() const {
    return {ToLetters(Utf8(from), Utf8(to), Unit::kChar), &weights};
  }

  Random random;
  std::u32string alphabet;
  WeightTable table;
  Weights weights;
  std::u32string from;
  std::u32string to;
  DistanceOptions options;
};

TEST(PhraseMatrices, HalvingGivesTheMatrixOfManySources) {
  for (int seed = 0; seed < Seeds(100); ++seed) {
    SCOPED_TRACE(seed);
    const PhraseTrial trial(seed, 50);
    RunContext ctx(&trial.options);
    PhraseMatrices matrices(&ctx);
    const WeightedLetters letters = trial.InMemory();
    const PhraseTile tile = matrices.Parse(letters, letters.whole());
    ASSERT_TRUE(Must(matrices.Boundary(letters, tile))->condensed() ==
                BoundaryBySources(letters, letters.whole(), ctx));
  }
}

TEST(PhraseMatrices, ABandLiesBetweenTheTableAndTheBandOfManySources) {
  int64_t multiplied = 0;
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    PhraseTrial trial(seed, 40);
    const size_t rows = trial.from.size();
    const size_t width = trial.random.Between(1, 24);
    trial.to.resize(rows + width - 1, trial.alphabet[1]);
    DistanceOptions plain = trial.options;
    plain.tuning.weighted.phrase_letters = 1000;
    RunContext ctx(&trial.options);
    RunContext plain_ctx(&plain);
    const auto band = [&](RunContext& of) {
      return Entries(Must(PhraseMatrices(&of).Band(trial.InMemory())));
    };
    const std::vector<int64_t> halved = band(ctx);
    const std::vector<int64_t> swept = band(plain_ctx);
    multiplied += ctx.work().core_entries;
    for (size_t i = 0; i < width; ++i) {
      const auto row =
          LastRow(trial.from, trial.to.substr(i), PricesOf(trial.table));
      for (size_t j = i > rows ? i - rows : 0; j < width; ++j) {
        ASSERT_GE(halved[i * width + j], row[rows + j - i]);
        ASSERT_LE(halved[i * width + j], swept[i * width + j]);
      }
    }
  }
  EXPECT_GT(multiplied, 1000);
}

TEST(PhraseSweeper, MatchesTheTable) {
  Work work;
  for (int seed = 0; seed < Seeds(50); ++seed) {
    SCOPED_TRACE(seed);
    PhraseTrial trial(seed, 200);
    trial.options.tuning.weighted.pushed_letters = trial.random.Pick({1, 2, 5});
    trial.options.tuning.weighted.tile_letters = trial.random.Pick({3, 256});
    RunContext ctx(&trial.options);
    PhraseSweeper sweeper(&ctx);
    const WeightedLetters letters = trial.InMemory();
    const int64_t distance =
        TableDistance(trial.from, trial.to, PricesOf(trial.table));
    for (const int64_t gaps : {60, 20, 0}) {
      const CostRow row = Must(sweeper.Sweep(
          letters,
          WeightedSweep::Across(letters.whole(), /*backward=*/false,
                                distance + gaps * trial.weights.least_gap(),
                                trial.weights)));
      ASSERT_EQ(row.At(letters.whole().columns()), distance);
    }
    work += ctx.work();
  }
  EXPECT_GT(work.matrices_used, 1000);
}

TEST(PeriodicRuns, BeginAtTheLeastRotation) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const std::string text =
        Repeat(Utf8(random.Text(U"ab", random.Between(1, 12))), 30);
    MemorySymbols store;
    Grammar grammar(&store);
    const Symbol root = grammar.Spell(text + "x");
    const DistanceOptions options;
    RunContext ctx(&options);
    SymbolPair itself(&grammar, root, root, &ctx);
    const PeriodicRun run =
        *Must(FindPeriodicRun(itself, 0, root.size.bytes, 24, Unit::kByte));
    ASSERT_EQ(run.end, std::ssize(text));
    for (int64_t start = 0; start < run.period; ++start) {
      ASSERT_LE(run.word, text.substr(start, run.period)) << text;
    }
  }
}

// The distance, and each segment's, on text long enough for every kind of
// block.
TEST(BandMatrixDistance, MatchesTheTableOnRepetitiveText) {
  Work work;
  int solved = 0;
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    MemorySymbols store;
    Grammar grammar(&store, random.Pick({7, 40}));
    const WeightTable table = random.OneIn(2)
                                  ? CostsByLetter(random.Pick({1, 5, 1000}))
                                  : RandomCosts(random, U"abcx");
    const Weights weights(table);
    if (!weights.matches_are_free()) continue;
    DistanceOptions options{.weights = &weights};
    options.engine = random.Pick({Engine::kAuto, Engine::kIndex});
    options.tuning.ns.core_entry = options.tuning.ns.pushed_entry = 0.01;
    WeightedTuning& tuning = options.tuning.weighted;
    tuning.least_band_radius = 1;
    tuning.tile_letters = random.Pick({1, 256});
    tuning.phrase_letters = random.Pick({2, 5, 128});
    tuning.pushed_letters = random.Pick({1, 2, 1024});
    tuning.traced_cells = random.Pick({0, 1 << 20});
    const Repetition repetition = random.Pick(
        {Repetition::kPeriodic, Repetition::kTyped, Repetition::kFibonacci});
    const EditedTexts texts =
        EditBoth(grammar, RepetitiveText(grammar, repetition, 1000),
                 random.Between(1, 9), random, 2);
    std::vector<Segment> segments;
    const BandResult result = SolveByBands(grammar, texts, options, &segments);
    if (!result.distance) continue;
    ++solved;
    work += result.work;
    const std::u32string from = Bytes(Must(Extract(grammar, texts.from)));
    const std::u32string to = Bytes(Must(Extract(grammar, texts.to)));
    ASSERT_EQ(result.distance, TableDistance(from, to, PricesOf(table)));
    Segment sum;
    for (const auto& [box, cost] : segments) {
      ASSERT_EQ(box.begin, sum.box.end);
      ASSERT_EQ(cost, TableDistance(from.substr(box.begin.from, box.rows()),
                                    to.substr(box.begin.to, box.columns()),
                                    PricesOf(table)));
      sum = {box, sum.cost + cost};
    }
    ASSERT_EQ(sum.box.end, (Cell{std::ssize(from), std::ssize(to)}));
    ASSERT_EQ(sum.cost, result.distance);
  }
  EXPECT_GT(solved, 25);
  EXPECT_GT(work.band_matrices_used, 100);
  EXPECT_GT(work.matrices_used, 100);
}

}  // namespace
}  // namespace stemma
