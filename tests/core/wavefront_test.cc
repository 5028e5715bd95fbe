// Extensions against plain comparison, and wavefronts against the table.
#include <gmock/gmock.h>

#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/wavefront/byte_wavefront.h"
#include "core/wavefront/wavefront_align.h"
#include "core/wavefront/wavefronts.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/prices.h"

namespace stemma {
namespace {

// Two texts of runs, some within longer ones, with a few edits in each.
struct RepetitivePair {
  RepetitivePair(int seed, int64_t most_letters)
      : random(seed),
        alphabet(random.Alphabet()),
        grammar(&store, random.Pick({1, 7, 64})),
        options{.threads = random.Pick({1, 2}), .tuning = TinyTuning(random)} {
    Symbol base;
    for (int64_t part = random.Between(1, 2); part > 0; --part) {
      Symbol word = Spell(random.Text(alphabet, 1 + random.Skewed(12)));
      if (random.OneIn(3)) {
        word = Must(Merge(grammar, Paste(word, random.Between(1, 40)),
                          Spell(random.Text(alphabet, 1))));
      }
      base = Must(Merge(grammar, base,
                        Paste(word, random.Between(1, most_letters / 2))));
    }
    symbols = {Edit(base, texts[0]), Edit(base, texts[1])};
    letters = Must(LettersOf(grammar, symbols[0], symbols[1], Unit::kChar));
    pair.emplace(&grammar, symbols[0], symbols[1], &ctx);
    if (random.OneIn(4)) {
      text.emplace(&letters);
    } else {
      text.emplace(&*pair, Unit::kChar);
    }
  }

  Symbol Spell(const std::u32string& word) { return grammar.Spell(Utf8(word)); }
  Symbol Paste(const Symbol& word, int64_t length) {
    return Must(Power(grammar, word, length, Unit::kChar));
  }
  Symbol Edit(Symbol root, std::u32string& plain) {
    for (int64_t edits = random.Between(0, 6); edits > 0; --edits) {
      const int64_t at = random.Between(0, root.size.chars);
      const auto byte = [&](int64_t position) {
        return Must(ByteOffset(
            grammar, root, std::min(position, root.size.chars), Unit::kChar));
      };
      root = Must(Splice(grammar, root,
                         {{byte(at), byte(at + random.Skewed(20)),
                           Spell(random.Text(alphabet, random.Skewed(8)))}}));
    }
    std::vector<uint32_t> code_points;
    AppendLetters(Must(Extract(grammar, root)), Unit::kChar, code_points);
    plain.assign(code_points.begin(), code_points.end());
    return root;
  }

  Random random;
  std::u32string alphabet;
  MemorySymbols store;
  Grammar grammar;
  DistanceOptions options;
  RunContext ctx{&options};
  std::array<std::u32string, 2> texts;
  std::array<Symbol, 2> symbols;
  Letters letters;
  std::optional<SymbolPair> pair;
  std::optional<PairText> text;
};

TEST(Extender, AgreesWithPlainComparisonInBothDirections) {
  int64_t matched = 0;
  int64_t compared = 0;
  for (int seed = 0; seed < Seeds(150); ++seed) {
    SCOPED_TRACE(seed);
    RepetitivePair trial(seed, 1500);
    const Box box = trial.letters.whole();
    if (box.rows() == 0 || box.columns() == 0) continue;
    const bool backward = trial.random.OneIn(2);
    auto [from, to] = trial.texts;
    if (backward) {
      std::reverse(from.begin(), from.end());
      std::reverse(to.begin(), to.end());
    }
    Extender extender(&*trial.text, box, backward, &trial.ctx);
    for (int query = 0; query < 200; ++query) {
      extender.BeginWave(query % 50);
      const Cell cell{trial.random.Between(0, box.rows() - 1),
                      trial.random.Between(0, box.columns() - 1)};
      const int64_t limit =
          std::min(box.rows() - cell.from, box.columns() - cell.to);
      const auto start = from.begin() + cell.from;
      const int64_t expected =
          std::mismatch(start, start + limit, to.begin() + cell.to).first -
          start;
      ASSERT_EQ(extender.Extend(cell, limit), expected) << query;
      matched += expected;
    }
    Must(extender.status());
    extender.Report();
    compared += trial.ctx.work().letters_compared;
  }
  EXPECT_LT(compared, matched / 2);
}

// Insertions and deletions that do not depend on the letter.
WeightTable UniformGaps(Random& random, std::u32string_view alphabet) {
  const WeightTable::Kind kind{random.Between(1, 6), random.Between(1, 6)};
  WeightTable table;
  if (random.OneIn(2)) table.listed = {alphabet[0], alphabet[1]};
  table.kinds.assign(table.listed.size() + 1, kind);
  table.substitutions.resize(table.kinds.size() * table.kinds.size());
  for (int64_t& cost : table.substitutions) cost = random.Between(1, 13);
  return table;
}

TEST(Wavefronts, MatchTheTableUnderEveryCostThatTheyTake) {
  int64_t threads = 0;
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    RepetitivePair trial(seed, 160);
    const WeightTable table = UniformGaps(trial.random, trial.alphabet);
    const Weights weights(table);
    const Costs unit = trial.random.Pick({Costs::kLevenshtein, Costs::kIndel});
    const bool weighted = seed % 3 > 0;
    const EditCosts costs =
        weighted ? EditCosts::Of(weights, 100).value() : EditCosts::Of(unit);
    const auto& [from, to] = trial.texts;
    const int64_t distance = weighted ? TableDistance(from, to, PricesOf(table))
                                      : TableDistance(from, to, unit);
    const Box box = trial.letters.whole();
    EXPECT_EQ(Must(WavefrontDistance(*trial.text, box, costs, distance - 1,
                                     trial.ctx)),
              std::nullopt);

    Wavefronts wavefronts(&*trial.text, box, costs, kNoLimit, &trial.ctx);
    Must(wavefronts.RunUntil(static_cast<double>(trial.random.Skewed(5000))));
    EXPECT_LE(wavefronts.lower(), distance);
    wavefronts.LowerBound(distance + trial.random.Pick({0, 1, 1000}));
    Must(wavefronts.Run());
    ASSERT_EQ(wavefronts.distance(), distance);

    Changes changes;
    Must(WavefrontAlign(*trial.text, {box, distance}, costs,
                        wavefronts.middle(), trial.ctx, changes));
    EXPECT_EQ(weighted ? CheckedCost(from, to, changes, PricesOf(table))
                       : CheckedCost(from, to, changes, unit),
              distance);
    threads += trial.ctx.work().threads_started;
  }
  EXPECT_GT(threads, 100);
}

// Whenever it gives up, what it has learned must still be true.
TEST(ByteWavefront, MatchesTheTableOnTextsThatComeInParts) {
  std::array<int, 2> outcomes{};
  for (int seed = 0; seed < Seeds(600); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string_view alphabet = random.OneIn(2) ? U"ab" : U"abcdefgh";
    const std::u32string from = random.Text(alphabet, random.Skewed(300));
    std::u32string to = from;
    for (int64_t edits = random.Skewed(60); edits > 0; --edits) {
      to.replace(random.Between(0, std::ssize(to)), random.Between(0, 2),
                 random.Text(alphabet, random.Between(0, 2)));
    }
    const std::array bytes = {Utf8(from), Utf8(to)};
    const int64_t most = random.Pick({100, 1000, 1000});
    int64_t supplied = 0;
    const auto supply = [&](int64_t /*matches*/, BytePrefixes& texts) {
      supplied += random.Between(1, 30);
      texts = {std::string_view(bytes[0]).substr(0, supplied),
               std::string_view(bytes[1]).substr(0, supplied)};
      return supplied <= most;
    };
    const Costs costs = random.Pick({Costs::kLevenshtein, Costs::kIndel});
    const ByteWavefront result =
        TryByteWavefront({std::ssize(from), std::ssize(to)}, supply, costs,
                         random.Pick({10, 1000}), random.Pick({400, 100'000}));
    const int64_t distance = TableDistance(from, to, costs);
    EXPECT_LE(result.lower, distance);
    EXPECT_EQ(result.distance.value_or(distance), distance);
    ++outcomes[result.distance ? 1 : 0];
  }
  EXPECT_THAT(outcomes, testing::Each(testing::Gt(Seeds(600) / 20)));
}

TEST(Wavefronts, RefuseGapsThatDependOnTheLetter) {
  const Weights weights({{'a'}, {{2, 2}, {1, 3}}, {3, 3, 3, 3}});
  EXPECT_EQ(EditCosts::Of(weights, 100), std::nullopt);
}

}  // namespace
}  // namespace stemma
