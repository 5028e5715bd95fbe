// Every engine against the textbook table.
#include "core/grammar/revise.h"
#include "core/plan/distance.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

class EngineTest : public testing::TestWithParam<NamedEngine> {
 protected:
  void SetUp() override {
    if (!Supported(GetParam().form)) GTEST_SKIP() << "not on this processor";
    options_.engine = GetParam().engine;
    options_.form = GetParam().form;
  }

  // Checks the distance, the script, and the limits on either side of it.
  void Expect(const std::u32string& from, const std::u32string& to,
              int64_t distance, int64_t leaf_bytes = kMaxLeafBytes,
              bool share = false) {
    MemorySymbols store;
    Grammar grammar(&store, leaf_bytes);
    const Symbol a = grammar.Spell(Utf8(from));
    const Symbol b =
        share ? Must(Revise(grammar, a, Utf8(from), Utf8(to), {2, 3, 6}))
              : grammar.Spell(Utf8(to));
    DistanceOptions options = options_;
    ASSERT_EQ(Must(Distance(grammar, a, b, options)).distance, distance);
    const Comparison aligned = Must(Align(grammar, a, b, options));
    ASSERT_EQ(aligned.distance, distance);
    if (options.unit == Unit::kChar) {
      ASSERT_EQ(CheckedCost(from, to, aligned.changes, options.costs),
                distance);
    } else {
      ASSERT_EQ(CheckedCost(Bytes(Utf8(from)), Bytes(Utf8(to)), aligned.changes,
                            options.costs),
                distance);
    }
    options.max = distance;
    ASSERT_EQ(Must(Distance(grammar, a, b, options)).distance, distance);
    if (distance == 0) return;
    options.max = distance - 1;
    ASSERT_EQ(Must(Distance(grammar, a, b, options)).distance, std::nullopt);
    options.max = distance / 2;
    ASSERT_EQ(Must(Align(grammar, a, b, options)).distance, std::nullopt);
  }

  void ExpectRandomPairs(int first_seed, int seeds, int64_t length,
                         int64_t block) {
    for (int seed = first_seed; seed < first_seed + seeds && !HasFailure();
         ++seed) {
      SCOPED_TRACE(seed);
      Random random(seed);
      options_.tuning = random.OneIn(5) ? Tuning() : TinyTuning(random);
      options_.costs = random.OneIn(3) ? Costs::kIndel : Costs::kLevenshtein;
      options_.unit =
          random.OneIn(8) && length < 1000 ? Unit::kByte : Unit::kChar;
      options_.threads = random.Pick({1, 1, 2, 4});
      const std::u32string alphabet = random.Alphabet();
      const std::u32string from =
          random.AnyText(alphabet, random.Between(0, length));
      const std::u32string to =
          random.OneIn(6)
              ? random.AnyText(alphabet, random.Skewed(length))
              : random.Mutate(from, alphabet, random.Skewed(40) + 1, block);
      const int64_t distance =
          options_.unit == Unit::kChar
              ? TableDistance(from, to, options_.costs)
              : TableDistance(Bytes(Utf8(from)), Bytes(Utf8(to)),
                              options_.costs);
      const int64_t leaf_bytes = random.Pick({3, 20, 2048});
      Expect(from, to, distance, leaf_bytes, random.OneIn(2));
    }
  }

  DistanceOptions options_;
};

std::u32string Times(std::string_view text, int64_t count) {
  return Bytes(Repeat(text, count));
}

TEST_P(EngineTest, MatchesTheTableOnAllShortTexts) {
  std::vector<std::u32string> texts = {U""};
  for (size_t i = 0; texts[i].size() < 4; ++i) {
    texts.push_back(texts[i] + U'x');
    texts.push_back(texts[i] + U'é');
  }
  Random random(0);
  for (const Costs costs : {Costs::kLevenshtein, Costs::kIndel}) {
    options_.costs = costs;
    for (const std::u32string& from : texts) {
      options_.tuning = TinyTuning(random);
      for (const std::u32string& to : texts) {
        Expect(from, to, TableDistance(from, to, costs), 1);
      }
    }
  }
}

TEST_P(EngineTest, MatchesTheTableOnSmallRandomTexts) {
  ExpectRandomPairs(0, 600, 250, 20);
}

TEST_P(EngineTest, MatchesTheTableAcrossStripes) {
  ExpectRandomPairs(1000, STEMMA_SANITIZED ? 6 : 25, 4000, 700);
}

TEST_P(EngineTest, CrossesWordAndVectorBoundaries) {
  for (const int64_t edge : {32, 64, 128, 256, 512, 1024, 1536, 2048, 4096}) {
    for (int64_t n = edge - 2; n <= edge + 2; ++n) {
      SCOPED_TRACE(n);
      Expect(U"x" + Times("m", n - 2) + U"y", U"p" + Times("m", n - 2) + U"q",
             2);
    }
  }
}

TEST_P(EngineTest, ScriptAndScoreAgree) { Expect(U"garden", U"warden", 1); }

TEST_P(EngineTest, LimitAppliesToAnEmptySide) {
  Expect(U"plum", U"", 4);
  Expect(U"", U"plum", 4);
}

TEST_P(EngineTest, LimitDoesNotChangeTheAnswer) {
  Expect(U"xbcdefgh", U"bcdefghy", 2);
}

TEST_P(EngineTest, TellsApartMoreThan256Characters) {
  std::u32string from;
  for (char32_t i = 0; i < 300; ++i) from += static_cast<char32_t>(U'一' + i);
  std::u32string to = from;
  to[10] = from[266];
  Expect(from, to, 1);
  Expect(U"x" + from + U"x", U"y" + to + U"y", 3);
}

TEST_P(EngineTest, ScoreOutgrows16Bits) {
  // These two engines would take seconds.
  const bool slow = GetParam().engine == Engine::kWavefront ||
                    GetParam().engine == Engine::kHierarchy;
  const int64_t n = slow ? 700 : 70'000;
  MemorySymbols store;
  Grammar grammar(&store);
  EXPECT_EQ(Must(Distance(grammar, grammar.Spell(Repeat("a", n)),
                          grammar.Spell(Repeat("b", n)), options_))
                .distance,
            n);
}

TEST_P(EngineTest, VeryUnequalLengthsTakeLinearWork) {
  MemorySymbols store;
  Grammar grammar(&store);
  const std::string pad = Repeat("z", 500'000);
  const Comparison result = Must(Distance(
      grammar, grammar.Spell("k"), grammar.Spell(pad + "k" + pad), options_));
  EXPECT_EQ(result.distance, 1'000'000);
  EXPECT_LT(result.work.wavefront_cells, 4 * 1'000'000);
  EXPECT_LT(result.work.kernel_cells / 64, 2 * 1'000'000);
}

TEST_P(EngineTest, OnePasteIsOneChange) {
  MemorySymbols store;
  Grammar grammar(&store);
  const Symbol half = grammar.Spell(Repeat("ab", 25'000));
  const Symbol whole = grammar.Spell(Repeat("ab", 50'000));
  const Symbol large = grammar.Spell(Repeat("ab", 1'000'000));
  for (const auto& [from, to, distance] : {std::tuple{half, whole, 50'000},
                                           {Symbol{}, large, 2'000'000},
                                           {large, Symbol{}, 2'000'000}}) {
    const Comparison result = Must(Align(grammar, from, to, options_));
    EXPECT_EQ(result.distance, distance);
    EXPECT_EQ(result.changes.size(), 1);
    EXPECT_EQ(result.work.letters_expanded, 0);
  }
}

TEST_P(EngineTest, KeepsFrequentLetters) {
  Expect(Times("ab", 150), U"c" + Times("ab", 149) + U"ac", 2);
}

TEST_P(EngineTest, KeepsCharactersWhole) { Expect(U"go 🐱!", U"go 🐶!", 1); }

INSTANTIATE_TEST_SUITE_P(All, EngineTest, testing::ValuesIn(AllEngines()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace stemma
