#include "core/estimate/estimate.h"

#include <bit>

#include "core/estimate/sampler.h"
#include "core/grammar/build.h"
#include "core/grammar/revise.h"
#include "core/plan/distance.h"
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

// Definition 4.2, over halves down to single letters or to `leaf` of them.
std::vector<int64_t> PlainTree(const std::string& from, const std::string& to,
                               int64_t begin, int64_t end, int64_t leaf) {
  const int64_t radius = std::ssize(from);
  std::vector<int64_t> values(2 * radius + 1);
  const int64_t middle = begin + (end - begin) / 2;
  if (end - begin <= leaf) {
    for (int64_t s = 0; s <= 2 * radius; ++s) {
      for (int64_t i = begin; i < end; ++i) {
        const size_t j = i + s - radius;
        values[s] += j < to.size() && from[i] == to[j] ? 0 : 1;
      }
    }
    return values;
  }
  for (const auto& child : {PlainTree(from, to, begin, middle, leaf),
                            PlainTree(from, to, middle, end, leaf)}) {
    for (int64_t s = 0; s <= 2 * radius; ++s) {
      int64_t best = INT64_MAX;
      for (int64_t own = 0; own <= 2 * radius; ++own) {
        best = std::min(best, child[own] + 2 * std::abs(s - own));
      }
      values[s] += best;
    }
  }
  return values;
}

TEST(TreeDistance, UnsampledItIsTheDefinitionAndWithinTheBoundsOfLemma43) {
  for (int seed = 0; seed < Seeds(100); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string_view alphabet = random.Pick({U"ab", U"abcdefgh"});
    const std::u32string from =
        random.AnyText(alphabet, random.Between(2, 40)) + U"aa";
    std::u32string to = random.Mutate(from, alphabet, random.Between(0, 5), 4);
    to.resize(from.size(), 'a');
    const int64_t length = std::ssize(from);
    const int64_t leaf = random.Pick({1, 4});
    const std::vector<uint8_t> a(from.begin(), from.end());
    const std::vector<uint8_t> b(to.begin(), to.end());
    const TreeNode root = BuildTree(a, b, 0, {length, leaf}, seed);
    const int64_t value = root.values.at(length).value;
    ASSERT_EQ(value, PlainTree(Utf8(from), Utf8(to), 0, length, leaf)[length]);
    const int64_t degree = std::max<int64_t>(2, leaf);
    const auto depth = static_cast<int64_t>(std::bit_width<uint64_t>(length));
    ASSERT_GE(value, TableDistance(from, to));
    ASSERT_LE(value, 2 * degree * depth * TableDistance(from, to));
  }
}

TEST(Sampling, FollowsEditsOfBothTextsAndRebuildsOnlyTheCellsNearThem) {
  constexpr std::u32string_view kProse = U"abcdefghijklmnopqrstuvwxyz ";
  MemorySymbols store;
  Grammar grammar(&store);
  Random random(1);
  const Symbol original = grammar.Spell(Utf8(random.Text(kProse, 200'000)));
  std::array roots = {original, original};
  const DistanceOptions options;
  RunContext ctx(&options);
  Sampler sampler(&grammar, nullptr, 7);
  EXPECT_EQ(Must(sampler.Update(original, original, ctx)), 0);
  const int64_t all_cells = ctx.work().sample_cells_built;
  int few = 0;
  for (int edit = 0; edit < 12; ++edit) {
    Symbol& root = roots[edit % 2];
    const int64_t at = random.Between(0, 190'000);
    root = Must(Splice(grammar, root,
                       {{at, at + random.Between(10, 20),
                         grammar.Spell(Utf8(random.Text(kProse, 15)))}}));
    ctx.work() = {};
    const int64_t value = Must(sampler.Update(roots[0], roots[1], ctx));
    few += ctx.work().sample_cells_built < all_cells / 8 ? 1 : 0;
    const int64_t distance =
        *Must(Distance(grammar, roots[0], roots[1], {})).distance;
    EXPECT_GE(value, distance);
    EXPECT_LE(value, 16 * distance);
  }
  EXPECT_GE(few, 10);
}

}  // namespace
}  // namespace stemma
