#include <cmath>

#include "core/base/utf8.h"
#include "core/grammar/build.h"
#include "core/grammar/compare.h"
#include "core/grammar/read.h"
#include "tests/support/check.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using absl::StatusCode;

struct Sample {
  Symbol symbol;
  std::string text;
};

// Expand checks the balance of each rule; this adds the sizes of the leaves.
void CheckTree(Grammar& grammar, const Symbol& symbol) {
  if (symbol.empty()) return;
  if (symbol.is_leaf()) {
    ASSERT_LE(symbol.size.bytes, std::max<int64_t>(4, grammar.leaf_bytes()));
    ASSERT_EQ(symbol.size, MeasureLeaf(Must(grammar.Text(symbol))));
    return;
  }
  const Children children = Must(grammar.Expand(symbol));
  CheckTree(grammar, children.left);
  CheckTree(grammar, children.right);
}

// Builds a new sample from earlier ones, and the same from plain strings.
Sample Derive(Grammar& grammar, Random& random,
              const std::vector<Sample>& samples) {
  const Sample& a = samples[random.Between(0, std::ssize(samples) - 1)];
  const Sample& b = samples[random.Between(0, std::ssize(samples) - 1)];
  const int64_t begin = random.Between(0, std::ssize(a.text));
  const int64_t end = random.Between(begin, std::ssize(a.text));
  const int64_t kind =
      a.text.size() + b.text.size() > 3000 ? 0 : random.Between(0, 3);
  if (kind == 1) {
    return {Must(Merge(grammar, a.symbol, b.symbol)), a.text + b.text};
  }
  if (kind == 2) {
    return {Must(Splice(grammar, a.symbol,
                        {{begin, begin, b.symbol},
                         {begin, end, {}},
                         {end, end, b.symbol}})),
            a.text.substr(0, begin) + b.text + b.text + a.text.substr(end)};
  }
  if (kind == 3 && !a.text.empty()) {
    const int64_t length = random.Skewed(2000);
    return {Must(Power(grammar, a.symbol, length, Unit::kByte)),
            Repeat(a.text, length / std::ssize(a.text) + 1).substr(0, length)};
  }
  return {Must(Substring(grammar, a.symbol, begin, end)),
          a.text.substr(begin, end - begin)};
}

std::vector<Sample> RandomSamples(Grammar& grammar, Random& random) {
  const std::u32string alphabet = random.Alphabet();
  std::vector<Sample> samples;
  for (int i = 0; i < 40; ++i) {
    Sample sample;
    if (i < 3 || random.OneIn(8)) {
      sample.text = Utf8(random.AnyText(alphabet, random.Skewed(200)));
      sample.symbol = grammar.Spell(sample.text);
    } else {
      sample = Derive(grammar, random, samples);
    }
    samples.push_back({grammar.Persist(sample.symbol), sample.text});
  }
  return samples;
}

TEST(Grammar, OperationsMatchPlainStringsAndStayBalanced) {
  for (int seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    MemorySymbols store;
    Grammar grammar(&store, random.Pick({1, 2, 5, 64}));
    for (const auto& [symbol, text] : RandomSamples(grammar, random)) {
      ASSERT_EQ(Must(Extract(grammar, symbol)), text);
      ASSERT_EQ(Must(SpellsText(grammar, symbol)), IsText(text));
      CheckTree(grammar, symbol);
    }
  }
}

TEST(Grammar, MergeBalancesEveryPairOfSmallWeights) {
  MemorySymbols store;
  Grammar grammar(&store, 1);
  // Growing one leaf at a time gives the most lopsided trees allowed.
  std::vector<Symbol> leaning = {grammar.Spell("a")};
  for (int i = 0; i < 70; ++i) {
    leaning.push_back(Must(Merge(grammar, leaning.back(), leaning[0])));
  }
  for (const Symbol& left : leaning) {
    for (const Symbol& right : leaning) {
      CheckTree(grammar, Must(Merge(grammar, left, right)));
    }
  }
}

TEST(Grammar, PositionsMatchAScan) {
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    MemorySymbols store;
    Grammar grammar(&store, random.Pick({1, 3, 50}));
    const std::u32string letters =
        random.Text(random.Alphabet(), random.Between(0, 150));
    const std::string text = Utf8(letters);
    const Symbol root = grammar.Spell(text);
    int64_t byte = 0;
    int64_t line = 0;
    for (int64_t i = 0; i < std::ssize(letters); ++i) {
      ASSERT_EQ(Must(ByteOffset(grammar, root, i, Unit::kChar)), byte);
      for (const char expected : Utf8(letters.substr(i, 1))) {
        ASSERT_EQ(Must(ByteAt(grammar, root, byte)), expected);
        ASSERT_EQ(Must(UnitAt(grammar, root, byte, Unit::kChar)), i);
        ASSERT_EQ(Must(LineAt(grammar, root, byte++)), line);
      }
      if (letters[i] == '\n') {
        ASSERT_EQ(Must(LineOffset(grammar, root, ++line)), byte);
      }
    }
    EXPECT_EQ(Must(LineOffset(grammar, root, line + 1)), byte);
    EXPECT_THAT(ByteOffset(grammar, root, root.size.chars + 1, Unit::kChar),
                FailsWith(StatusCode::kOutOfRange, "outside"));
  }
}

TEST(Comparer, MatchesPlainStringsWithAndWithoutFingerprints) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    MemorySymbols store;
    Grammar grammar(&store, random.Pick({1, 3, 16}));
    const std::vector<Sample> samples = RandomSamples(grammar, random);
    for (size_t k = 1; k < samples.size(); k += 3) {
      const Sample& a = samples[k];
      const Sample& b = samples[random.OneIn(2) ? k : k - 1];
      Comparer comparer(&grammar, a.symbol, b.symbol,
                        random.Pick<int64_t>({1, 1 << 20}));
      for (int query = 0; query < 60; ++query) {
        const int64_t i = random.Between(0, std::ssize(a.text));
        const int64_t j = random.Between(0, std::ssize(b.text));
        const int64_t limit = random.OneIn(4) ? random.Skewed(100) : kMaxBytes;
        const auto ahead = std::mismatch(a.text.begin() + i, a.text.end(),
                                         b.text.begin() + j, b.text.end());
        const auto behind = std::mismatch(a.text.rend() - i, a.text.rend(),
                                          b.text.rend() - j, b.text.rend());
        ASSERT_EQ(Must(comparer.CommonPrefix(i, j, limit)),
                  std::min(limit, ahead.first - a.text.begin() - i));
        ASSERT_EQ(Must(comparer.CommonSuffix(i, j, limit)),
                  std::min(limit, i - (a.text.rend() - behind.first)));
      }
    }
  }
}

TEST(Comparer, SkipsSharedTextUnread) {
  MemorySymbols store;
  Grammar grammar(&store, 16);
  Random random(1);
  const Symbol old = grammar.Spell(Utf8(random.Text(U"abc", 100'000)));
  const Symbol edited =
      Must(Splice(grammar, old, {{90'000, 90'001, grammar.Spell("z")}}));
  store.bytes_read = 0;
  EXPECT_EQ(Must(Comparer(&grammar, old, edited).CommonPrefix(0, 0)), 90'000);
  EXPECT_LE(store.bytes_read, 32);
}

TEST(Comparer, ComparesEnormousTextsThatShareNothing) {
  constexpr int64_t kLength = 900'000'000'000'000'000;
  MemorySymbols store;
  Grammar grammar(&store);
  const Symbol a =
      Must(Power(grammar, grammar.Spell("abc"), kLength, Unit::kChar));
  Symbol b =
      Must(Power(grammar, grammar.Spell("bcabcabca"), kLength, Unit::kChar));
  b = Must(
      Splice(grammar, b, {{kLength / 7, kLength / 7 + 1, grammar.Spell("x")}}));
  Comparer comparer(&grammar, a, b);
  EXPECT_EQ(Must(comparer.CommonPrefix(1, 0)), kLength / 7);
  EXPECT_EQ(Must(comparer.CommonSuffix(kLength - 2, kLength)),
            kLength - kLength / 7 - 1);
}

TEST(Grammar, EachOperationAddsLogarithmicallyManyRules) {
  MemorySymbols store;
  Grammar grammar(&store, 4);
  Random random(2);
  const auto expect_few = [&](const Symbol& result) {
    EXPECT_LE(grammar.drafts(), 12 * std::log2(1e12));
    return grammar.Persist(result);
  };
  Symbol text = expect_few(Must(
      Power(grammar, grammar.Spell("héllo"), 1'000'000'000'000, Unit::kChar)));
  EXPECT_EQ(text.size.chars, 1'000'000'000'000);
  for (int i = 0; i < 200; ++i) {
    const int64_t begin = random.Between(0, text.size.bytes / 2);
    const Symbol part = expect_few(Must(
        Substring(grammar, text, begin, begin + random.Skewed(1'000'000'000))));
    text = expect_few(Must(random.OneIn(2) ? Merge(grammar, text, part)
                                           : Merge(grammar, part, text)));
  }
}

TEST(Grammar, RefusesLengthsOnePastTheLimit) {
  MemorySymbols store;
  Grammar grammar(&store);
  const Symbol a = grammar.Spell("a");
  const Symbol full = Must(Power(grammar, a, kMaxBytes, Unit::kChar));
  EXPECT_EQ(Must(ByteAt(grammar, full, kMaxBytes - 1)), 'a');
  const auto too_long =
      FailsWith(StatusCode::kOutOfRange, "longer than the limit");
  EXPECT_THAT(Merge(grammar, full, a), too_long);
  EXPECT_THAT(Power(grammar, a, kMaxBytes + 1, Unit::kChar), too_long);
  EXPECT_THAT(Power(grammar, grammar.Spell("🐱"), INT64_MAX, Unit::kChar),
              too_long);
  EXPECT_THAT(Power(grammar, {}, 1, Unit::kChar),
              FailsWith(StatusCode::kInvalidArgument, "empty"));
}

TEST(Grammar, ReportsARuleThatLoopsOrWasDropped) {
  MemorySymbols store;
  Grammar grammar(&store, 1);
  const Symbol draft = grammar.Spell("abcd");
  const Symbol stored = grammar.Persist(draft);
  EXPECT_THAT(Extract(grammar, draft),
              FailsWith(StatusCode::kInternal, "dropped"));
  store.rules[stored.id].left_id = stored.id;
  EXPECT_THAT(Extract(grammar, stored),
              FailsWith(StatusCode::kDataLoss, "damaged"));
}

TEST(Utf8, TextIsWellFormedAndFreeOfNul) {
  using std::string_view_literals::operator""sv;
  EXPECT_TRUE(IsText("plain ascii, longer than a word: é中🐱"));
  for (const std::string_view bad :
       {"\0"sv, "\x80"sv, "\xC0\xAF"sv, "\xED\xA0\x80"sv, "\xF4\x90\x80\x80"sv,
        "\xE4\xB8"sv}) {
    EXPECT_EQ(TextPrefixLength("0123456789" + std::string(bad) + "0123456789"),
              10);
  }
}

}  // namespace
}  // namespace stemma
