#include <cmath>
#include <map>

#include "core/estimate/precision.h"
#include "core/estimate/sampler.h"
#include "core/grammar/build.h"
#include "core/plan/distance.h"
#include "tests/support/check.h"
#include "tests/support/edited_pairs.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

ShiftValues PlainlyRelaxed(const ShiftValues& values) {
  ShiftValues relaxed = values;
  const int count = static_cast<int>(values.size());
  for (int s = 0; s < count; ++s) {
    for (int own = 0; own < count; ++own) {
      relaxed[s] = std::min(relaxed[s], values[own] + 2 * std::abs(s - own));
    }
  }
  return relaxed;
}

// Definition 4.2, for the node of `span` letters from `begin`.
ShiftValues PlainTree(const std::u32string& from, const std::u32string& to,
                      int64_t begin, int64_t span,
                      const SamplingTuning& tuning) {
  const int64_t radius = std::ssize(from);
  const int64_t end = std::min(begin + span, std::ssize(from));
  ShiftValues values(2 * radius + 1);
  const bool leaf = span == tuning.leaf_letters;
  const int64_t step = leaf ? 1 : span / tuning.degree;
  for (int64_t i = begin; i < end; i += step) {
    const ShiftValues child =
        leaf ? ShiftValues() : PlainTree(from, to, i, step, tuning);
    for (int64_t s = 0; s <= 2 * radius; ++s) {
      const size_t j = i + s - radius;
      const bool match = j < to.size() && from[i] == to[j];
      values[s] += leaf ? static_cast<int>(!match) : child[s];
    }
  }
  return PlainlyRelaxed(values);
}

int64_t PlainTreeDistance(const std::u32string& from, const std::u32string& to,
                          const SamplingTuning& tuning) {
  int64_t span = tuning.leaf_letters;
  while (span < std::ssize(from)) span *= tuning.degree;
  return PlainTree(from, to, 0, span, tuning)[from.size()] +
         std::max<int64_t>(0, std::ssize(to) - std::ssize(from));
}

DistanceOptions TinyUnsampled(Random& random) {
  DistanceOptions options = UnsampledOptions();
  SamplingTuning& tuning = options.tuning.sampling;
  tuning.leaf_letters = random.Pick({1, 3, 16});
  tuning.degree = random.Pick({2, 5, 16});
  tuning.cell_letters = random.Pick({1, 20, 4096});
  return options;
}

struct MemorySamples : SampleStore {
  bool empty() const override { return !root; }
  absl::StatusOr<std::optional<SampleRoot>> FindSampleRoot(
      const PairKey& /*key*/, uint64_t /*seed*/) override {
    return root;
  }
  absl::Status SaveSampleRoot(const PairKey& /*key*/, uint64_t /*seed*/,
                              const SampleRoot& saved) override {
    root = saved;
    return absl::OkStatus();
  }
  absl::StatusOr<std::optional<TreeCells>> FindSampleCells(
      PartId /*id*/) override {
    return cells;
  }
  absl::StatusOr<PartId> SaveSampleCells(const TreeCells& saved) override {
    cells = saved;
    return 1;
  }

  std::optional<SampleRoot> root;
  std::optional<TreeCells> cells;
};

class Sampling : public testing::Test {
 protected:
  SampledDistance Fresh(const Symbol& from, const Symbol& to,
                        const DistanceOptions& options, uint64_t seed = 0) {
    RunContext ctx(&options);
    const SampledDistance sampled =
        Must(Sampler(&grammar_, nullptr, seed).Update(from, to, ctx));
    work_ = ctx.work();
    return sampled;
  }

  int64_t Exact(const Symbol& from, const Symbol& to) {
    return *Must(Distance(grammar_, from, to, {})).distance;
  }

  // Replaces up to `most` letters by up to `most` others.
  void Edit(Random& random, int64_t most, Symbol& root) {
    const int64_t at = random.Between(0, root.size.bytes);
    const int64_t end = std::min(root.size.bytes, at + random.Between(0, most));
    const std::string text =
        Utf8(random.Text(U"acgtxy", random.Between(0, most)));
    root = Must(Splice(grammar_, root, {{at, end, grammar_.Spell(text)}}));
  }

  MemorySymbols symbols_;
  Grammar grammar_{&symbols_};
  Work work_;  // Of the last Fresh.
};

testing::AssertionResult InRange(int64_t distance,
                                 const SampledDistance& sampled) {
  const auto [lower, upper] = sampled.likely;
  return testing::AssertionResult(lower <= distance && distance <= upper)
         << distance << " against " << lower << ".." << upper;
}

bool WithinTwice(int64_t a, int64_t b) { return a <= 2 * b && b <= 2 * a; }

TEST(ShiftValues, RelaxFollowsItsDefinitionAndCornersAddAtMostAnEighth) {
  for (int seed = 0; seed < Seeds(100); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int64_t radius = kShiftBlock * random.Between(1, 3);
    const auto most = static_cast<int32_t>(random.Between(1, 300));
    ShiftValues values(2 * radius);
    for (int32_t& value : values) {
      value = static_cast<int32_t>(most + 5 - random.Skewed(most));
    }
    ShiftValues expected = PlainlyRelaxed(values);
    for (int32_t& value : expected) value = std::min(value, most);
    Relax(values, most);
    ASSERT_EQ(values, expected);
    const ShiftValues kept = FromCorners(Corners(values, most), radius, most);
    ASSERT_EQ(std::ranges::min(kept), std::ranges::min(values));
    for (int64_t k = 0; k < 2 * radius; ++k) {
      ASSERT_GE(kept[k], values[k]);
      ASSERT_LE(8 * kept[k], 9 * values[k]);
    }
  }
}

TEST(PrecisionSampling, RecoversASumWithoutBiasAndWithinItsVariance) {
  constexpr int kRuns = 4000;
  constexpr int64_t kLetters = 256;
  // One full child is the worst case for the variance.
  const std::vector<std::map<int64_t, int32_t>> cases = {
      {{3, kLetters}}, {{0, 9}, {7, 200}, {8, 40}, {15, 130}}};
  for (const int64_t precision : {300, 700, 1700, 100'000}) {
    for (std::map<int64_t, int32_t> values : cases) {
      double truth = 0;
      for (const auto& [index, value] : values) truth += value;
      double mean = 0;
      double variance = 0;
      std::map<int64_t, int> precisions;
      for (int seed = 0; seed < kRuns; ++seed) {
        const auto kept = SampleChildren(16, kLetters, precision, seed);
        ASSERT_GE(kept.size(), 2);
        ASSERT_LT(kept.size(), 16);
        ShiftValues sums(kShiftBlock);
        for (const KeptChild& child : kept) sums[0] += values[child.index];
        ++precisions[kept.back().precision];
        Recover(std::ssize(kept), 16, sums);
        mean += sums[0] / double{kRuns};
        variance += std::pow(sums[0] - truth, 2) / kRuns;
      }
      EXPECT_NEAR(mean, truth, 4 * std::sqrt(variance / kRuns) + 1);
      EXPECT_LE(variance, 9.0 / 8 * static_cast<double>(precision) * truth);
      EXPECT_GT(precisions.size(), 10);
    }
  }
}

TEST_F(Sampling, UnsampledItIsTheDefinitionAndItsRangeIsCertain) {
  for (int seed = 0; seed < Seeds(150); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string_view alphabet = random.Pick({U"ab", U"abcdefgé"});
    const std::u32string from = random.AnyText(alphabet, random.Between(0, 50));
    const std::u32string to =
        random.OneIn(8) ? random.AnyText(alphabet, random.Skewed(90))
                        : random.Mutate(from, alphabet, random.Skewed(8), 9);
    const DistanceOptions options = TinyUnsampled(random);
    const SampledDistance sampled =
        Fresh(grammar_.Spell(Utf8(from)), grammar_.Spell(Utf8(to)), options);
    ASSERT_EQ(sampled.tree_distance,
              PlainTreeDistance(from, to, options.tuning.sampling));
    ASSERT_TRUE(InRange(TableDistance(from, to), sampled));
    ASSERT_EQ(work_.sample_nodes_pruned, 0);
  }
}

TEST_F(Sampling, OneEditCostsAtMostTheStretchAndSomeCostMostOfIt) {
  Random random(1);
  const Symbol from = grammar_.Spell(Utf8(random.Text(U"abcdefghij", 4096)));
  const int64_t stretch = StretchOf({{4096}}, {});
  int64_t most = 0;
  for (int64_t at = 0; at < 4096; at += 8) {
    const Symbol to = Must(Splice(grammar_, from, {{at, at + 1, {}}}));
    most = std::max(most, Fresh(from, to, UnsampledOptions()).tree_distance);
  }
  EXPECT_LE(most, stretch);
  EXPECT_GT(2 * most, stretch);
}

TEST_F(Sampling, WhereManyNodesArePrunedItStaysNearTheUnsampledValue) {
  constexpr int kSeeds = 30;
  for (int pair_seed = 0; pair_seed < Seeds(9); ++pair_seed) {
    SCOPED_TRACE(pair_seed);
    Random random(pair_seed);
    const EditedPair pair =
        GeneratedPair(random, kSpreads[pair_seed % 3], 24'000, 3000);
    const Symbol from = grammar_.Spell(pair.from);
    const Symbol to = grammar_.Spell(pair.to);
    const int64_t distance = Exact(from, to);
    const int64_t unsampled = Fresh(from, to, UnsampledOptions()).tree_distance;
    int close = 0;
    std::map<int64_t, int> values;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const SampledDistance sampled = Fresh(from, to, {}, seed);
      ASSERT_GT(sampled.precision, 0);
      ASSERT_GT(2 * work_.sample_nodes_pruned, work_.sample_nodes_kept);
      ASSERT_TRUE(InRange(distance, sampled));
      close += WithinTwice(sampled.tree_distance, unsampled) ? 1 : 0;
      ++values[sampled.tree_distance];
    }
    EXPECT_GE(close, kSeeds * 9 / 10);
    EXPECT_GT(values.size(), kSeeds / 3);
  }
}

TEST_F(Sampling, LettersBeyondAByteAndTheLastByteMatchThemselves) {
  for (const Unit unit : {Unit::kByte, Unit::kChar}) {
    const std::string text = unit == Unit::kByte ? "a\xFF\xFE" : "ÿ漢😀";
    const Symbol from = grammar_.Spell(Repeat(text, 3000));
    const Symbol to = grammar_.Spell(Repeat(text, 2999) + "xyz");
    DistanceOptions options;
    options.unit = unit;
    EXPECT_EQ(Fresh(from, from, options).likely.upper, 0);
    EXPECT_EQ(Fresh(from, to, options).tree_distance, 3);
  }
}

TEST_F(Sampling, TheRangeFollowsEditsOfTinyTrees) {
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const DistanceOptions options = TinyUnsampled(random);
    RunContext ctx(&options);
    Sampler sampler(&grammar_, nullptr, seed);
    const Symbol text =
        grammar_.Spell(Utf8(random.AnyText(U"acgt", random.Skewed(600))));
    std::array roots = {text, text};
    for (int edit = 0; edit < 25; ++edit) {
      Edit(random, random.Pick({1, 1, 5, 80}), roots[random.Between(0, 1)]);
      if (random.OneIn(15)) roots[0] = random.OneIn(3) ? Symbol() : roots[1];
      ASSERT_TRUE(InRange(Exact(roots[0], roots[1]),
                          Must(sampler.Update(roots[0], roots[1], ctx))));
    }
  }
}

TEST_F(Sampling, APrunedTreeFollowsEditsOfBothTextsAndRebuildsFewCells) {
  for (int seed = 0; seed < Seeds(6); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const EditedPair pair =
        GeneratedPair(random, kSpreads[seed % 3], 100'000, 1200);
    std::array roots = {grammar_.Spell(pair.from), grammar_.Spell(pair.to)};
    const DistanceOptions options;
    RunContext ctx(&options);
    Sampler sampler(&grammar_, nullptr, seed);
    SampledDistance sampled = Must(sampler.Update(roots[0], roots[1], ctx));
    ctx.work() = {};
    constexpr int kEdits = 24;
    for (int edit = 0; edit < kEdits; ++edit) {
      Edit(random, 30, roots[edit % 2]);
      sampled = Must(sampler.Update(roots[0], roots[1], ctx));
      ASSERT_TRUE(InRange(Exact(roots[0], roots[1]), sampled));
    }
    EXPECT_GT(ctx.work().sample_nodes_pruned, 0);
    // Of 25.
    EXPECT_LT(ctx.work().sample_cells_built, 5 * kEdits);
    EXPECT_TRUE(WithinTwice(
        sampled.tree_distance,
        Fresh(roots[0], roots[1], UnsampledOptions()).tree_distance));
  }
}

TEST_F(Sampling, AMatchThatEditsBringIntoTheRadiusIsFound) {
  Random random(1);
  const auto letters = [&](int64_t count) {
    return Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyz", count));
  };
  const std::string moved = letters(300);
  const std::string start = letters(2000);
  const std::string end = letters(2000);
  const std::string other = letters(150);
  DistanceOptions options;
  options.tuning.sampling.cell_letters = 16;
  RunContext ctx(&options);
  Sampler sampler(&grammar_, nullptr, 0);
  const Symbol from = grammar_.Spell(start + moved + other + end);
  Symbol to = grammar_.Spell(start + other + moved + end);
  ASSERT_GT(Must(sampler.Update(from, to, ctx)).tree_distance, 300);
  // Takes `other` across, a letter at a time.
  SampledDistance sampled;
  for (int64_t left = 149; left >= 0; --left) {
    const Symbol letter = grammar_.Spell(other.substr(left, 1));
    to = Must(Splice(
        grammar_, to,
        {{2000 + left, 2001 + left, {}}, {2301 + left, 2301 + left, letter}}));
    sampled = Must(sampler.Update(from, to, ctx));
  }
  EXPECT_EQ(sampled.tree_distance, 0);
}

TEST_F(Sampling, StoredCellsAreUsedUnlessTheyAreMalformedOrGone) {
  Random random(1);
  const Symbol from = grammar_.Persist(
      grammar_.Spell(Utf8(random.Text(U"abcdefghijklmnop", 40'960))));
  const Symbol to = grammar_.Persist(
      Must(Splice(grammar_, from, {{100, 103, grammar_.Spell("xyz")}})));
  const DistanceOptions options;
  MemorySamples first;
  RunContext unused(&options);
  Sampler earlier(&grammar_, &first, 0);
  Must(earlier.Update(from, from, unused));
  Must(earlier.Save());
  const auto cells_built = [&](MemorySamples store) {
    RunContext ctx(&options);
    Sampler sampler(&grammar_, &store, 0);
    Must(sampler.Load(PairKey::Of(from, from, options)));
    EXPECT_EQ(Must(sampler.Update(from, to, ctx)).tree_distance, 3);
    return ctx.work().sample_cells_built;
  };
  EXPECT_EQ(cells_built(first), 1);
  MemorySamples malformed = first;
  malformed.root->stretch = 0;
  EXPECT_EQ(cells_built(malformed), 10);
  first.cells.reset();
  EXPECT_EQ(cells_built(first), 10);
}

}  // namespace
}  // namespace stemma
