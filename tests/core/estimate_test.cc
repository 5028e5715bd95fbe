#include "core/estimate/estimate.h"

#include "core/grammar/build.h"
#include "core/grammar/revise.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/prices.h"

namespace stemma {
namespace {

TEST(Estimates, AlwaysHoldTheDistance) {
  int above_lengths = 0;
  for (int seed = 0; seed < Seeds(300); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    MemorySymbols store;
    Grammar grammar(&store, random.Pick({5, 2048}));
    const std::u32string alphabet = random.Alphabet();
    const std::u32string from =
        random.AnyText(alphabet, random.Between(0, 250));
    const std::u32string to =
        random.OneIn(5) ? random.AnyText(alphabet, random.Between(0, 250))
                        : random.Mutate(from, alphabet, random.Skewed(30), 20);
    DistanceOptions options{.tuning = TinyTuning(random)};
    const bool weighted = random.OneIn(3);
    WeightTable table =
        weighted ? RandomWeights(random, alphabet) : WeightTable();
    const Weights weights(table);
    if (weighted) {
      options.weights = &weights;
    } else if (random.OneIn(3)) {
      options.costs = Costs::kIndel;
      table.substitutions = {2};
    }
    const Symbol a = grammar.Spell(Utf8(from));
    const Symbol b = Must(Revise(grammar, a, Utf8(from), Utf8(to), {2, 3, 6}));
    const Bounds bounds = Must(EstimateDistance(grammar, a, b, options)).bounds;
    const int64_t distance = TableDistance(from, to, PricesOf(table));
    ASSERT_LE(bounds.lower, distance);
    ASSERT_GE(bounds.upper, distance);
    const Box box{{}, {std::ssize(from), std::ssize(to)}};
    above_lengths += bounds.lower > LengthBounds(box, options).lower ? 1 : 0;
  }
  EXPECT_GT(above_lengths, 50);
}

TEST(Estimates, ASharedRunFromTheWrongCopyIsNotFollowed) {
  Random random(1);
  const auto letters = [&](int64_t count) {
    return Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyz", count));
  };
  const std::string block = letters(100);
  const std::string start = letters(200);
  const std::string end = letters(200);
  MemorySymbols store;
  Grammar grammar(&store);
  const Symbol from = grammar.Spell(start + block + "-" + block + end);
  const Symbol second = Must(Substring(grammar, from, 301, 401));
  // The first copy is shared with the second, and the second is stored anew.
  const Symbol to = Must(Splice(
      grammar, from,
      {{200, 401, Must(Merge(grammar, second, grammar.Spell("+" + block)))},
       {500, 501, grammar.Spell("!")}}));
  const Symbol marked = Must(Splice(grammar, to, {{0, 1, grammar.Spell("!")}}));
  EXPECT_EQ(Must(EstimateDistance(grammar, from, marked, {})).bounds.upper, 3);
}

}  // namespace
}  // namespace stemma
