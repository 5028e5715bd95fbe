// Band matrices and their tree, against the textbook table.
#include "core/tracking/band_tree.h"

#include <numeric>

#include "core/monge/comb_band.h"
#include "core/monge/packed_permutation.h"
#include "core/tracking/stretch_comber.h"
#include "tests/support/engines.h"
#include "tests/support/prices.h"
#include "tests/support/tracked_texts.h"

namespace stemma {
namespace {

VectorForm AnySupportedForm(Random& random) {
  const VectorForm form = random.Pick(
      {VectorForm::kPortable, VectorForm::kAvx2, VectorForm::kAvx512});
  return Supported(form) ? form : VectorForm::kPortable;
}

// Equal gaps for all letters, and any small substitutions.
WeightTable SmallCosts(Random& random, std::u32string_view alphabet) {
  const int64_t scale = random.Pick({1, 1, 7});
  const WeightTable::Kind gaps{scale * random.Pick({1, 2, 2, 3}),
                               scale * random.Pick({1, 2, 2, 5})};
  WeightTable table;
  if (random.OneIn(3)) table.listed = {alphabet[0], alphabet[1]};
  table.kinds.assign(table.listed.size() + 1, gaps);
  table.substitutions.resize(table.kinds.size() * table.kinds.size());
  for (int64_t& cost : table.substitutions) cost = scale * random.Between(1, 6);
  return table;
}

Permutation Uncrossed(int64_t size) {
  Permutation seaweeds(size);
  std::iota(seaweeds.begin(), seaweeds.end(), 0);
  return seaweeds;
}

TEST(BandMatrixTest, VectorsCombAsSingleRowsDo) {
  for (int seed = 0; seed < Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const std::u32string alphabet = random.OneIn(4) ? U"ab\U00010061" : U"abc";
    const Weights weights(SmallCosts(random, alphabet));
    const BandCosts costs = *BandCosts::Of({.weights = &weights});
    const std::u32string from = random.AnyText(alphabet, random.Between(0, 90));
    const std::u32string to = random.AnyText(alphabet, random.Between(0, 150));
    const Letters letters{{from.begin(), from.end()},
                          {to.begin(), to.end()},
                          weights.kinds() == 1 ? 0U : alphabet.back() + 1U};
    std::vector<uint16_t> kinds;
    const CellGains gains = costs.GainsFor(letters, kinds);
    Band band{random.Between(-100, 40)};
    band.high = band.low + random.Between(0, 200);

    Permutation together = Uncrossed(costs.Seaweeds(band));
    const uint32_t base = random.OneIn(4) ? 65'500 : 0;
    for (uint32_t& seaweed : together) seaweed += base;
    Permutation singly = together;
    CombBand({letters.from, letters.to, band}, gains, absl::MakeSpan(together),
             AnySupportedForm(random));
    for (int64_t row = 0; row < std::ssize(from); ++row) {
      CombBand({{&letters.from[row], 1}, letters.to, Shift(band, row)}, gains,
               absl::MakeSpan(singly), VectorForm::kPortable);
    }
    ASSERT_EQ(together, singly);
  }
}

TEST(BandMatrixTest, SortingRunsOfColumnsIsCombingThem) {
  int64_t saved = 0;
  for (int seed = 0; seed < Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Weights weights(SmallCosts(random, U"abc"));
    DistanceOptions options{.weights = &weights};
    options.tuning.band_tree.sorted_rows = 4;
    RunContext ctx(&options);
    const BandCosts costs = *BandCosts::Of(options);
    const int64_t period = random.Between(1, 6);
    const std::string text = Repeat(Utf8(random.Text(U"abc", period)), 300);
    const std::string columns = Utf8(random.Mutate(
        Bytes(text.substr(1, 250)), U"abx", random.Between(0, 3), 3));
    const Band band{random.Between(-60, 10), random.Between(10, 200)};
    StretchComber comber(ToLetters(text.substr(0, random.Between(20, 200)),
                                   columns, Unit::kByte),
                         band, &costs, &ctx);
    Permutation combed = Uncrossed(costs.Seaweeds(band));
    std::shuffle(combed.begin(), combed.end(), std::mt19937(seed));
    Permutation sorted = combed;
    comber.CombAll(absl::MakeSpan(combed));
    comber.CombAroundRuns(period, absl::MakeSpan(sorted));
    ASSERT_EQ(sorted, combed);
    saved += ctx.work().seaweeds_pushed > 0 ? 1 : 0;
  }
  EXPECT_GT(saved, 100);
}

TEST(BandMatrixTest, ProductsInVectorsAreThoseOfTheAnt) {
  for (int seed = 0; seed < Seeds(60); ++seed) {
    Random random(seed);
    Permutation a = Uncrossed(random.Between(17, seed % 10 == 0 ? 2100 : 200));
    Permutation b = a;
    std::mt19937 engine(seed);
    std::shuffle(a.begin(), a.end(), engine);
    std::shuffle(b.begin() + random.Pick({0, 10}), b.end(), engine);
    ASSERT_EQ(StickyProduct(a, b, random.Pick({40, 512, 5000}),
                            AnySupportedForm(random)),
              StickyProduct(a, b, 1))
        << seed;
  }
}

TEST(BandMatrixTest, PackingKeepsAPermutationAndRefusesAnyOtherCodes) {
  for (int seed = 0; seed < Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int64_t group = random.Between(1, 9);
    Permutation seaweeds = Uncrossed(group * random.Between(1, 200));
    for (auto at = seaweeds.begin(); at != seaweeds.end(); at += group) {
      std::reverse(at, at + group);
    }
    const int64_t size = std::ssize(seaweeds);
    const int64_t swaps = random.Pick({0, 2, 100});
    for (int64_t i = 0; i < swaps; ++i) {
      std::swap(seaweeds[random.Between(0, size - 1)],
                seaweeds[random.Between(0, size - 1)]);
    }
    PackedPermutation codes = PackPermutation(seaweeds);
    ASSERT_TRUE(IsPackedPermutation(codes, size));
    ASSERT_FALSE(IsPackedPermutation(codes, size + 1));
    ASSERT_LT(codes.size(), 40 + 40 * swaps);
    Permutation unpacked(size);
    UnpackPermutation(codes, 0, absl::MakeSpan(unpacked));
    ASSERT_EQ(unpacked, seaweeds);

    codes[random.Between(0, std::ssize(codes) - 1)] +=
        random.Pick({-1, 1, 1 << 30, -(1 << 30)});
    if (!IsPackedPermutation(codes, size)) continue;
    UnpackPermutation(codes, 0, absl::MakeSpan(unpacked));
    std::ranges::sort(unpacked);
    ASSERT_EQ(unpacked, Uncrossed(size));
  }
}

TEST(BandMatrixTest, GapsThatDependOnTheLetterAndLargeCostsGetNoTree) {
  const auto per_lane = [](const WeightTable& table) {
    const Weights weights(table);
    const std::optional<BandCosts> costs = BandCosts::Of({.weights = &weights});
    return costs ? costs->per_lane() : 0;
  };
  EXPECT_EQ(per_lane({.kinds = {{2, 2}}, .substitutions = {3}}), 4);
  EXPECT_EQ(per_lane({.kinds = {{50, 50}}, .substitutions = {50}}), 2);
  EXPECT_EQ(per_lane({.kinds = {{50, 50}}, .substitutions = {51}}), 0);
  EXPECT_EQ(per_lane({.kinds = {{2, 2, 1}}, .substitutions = {3}}), 0);
  EXPECT_EQ(per_lane({{'a'}, {{1, 1}, {2, 1}}, {1, 1, 1, 1}}), 0);
}

// Edits of both texts of a pair that mostly repeats, with a tree that is kept
// whether or not it pays.
class BandRun {
 public:
  explicit BandRun(int seed)
      : random_(seed),
        alphabet_(random_.OneIn(2) ? U"abc" : U"aé字\U0001F600bcdefg"),
        table_(SmallCosts(random_, alphabet_)),
        weights_(table_),
        options_{
            .costs = random_.OneIn(4) ? Costs::kIndel : Costs::kLevenshtein,
            .weights = random_.OneIn(2) ? &weights_ : nullptr,
            .form = AnySupportedForm(random_)} {
    options_.tuning.band_tree = {.least_gain = 0,
                                 .least_margin = random_.Pick({1, 4, 12}),
                                 .probe_letters = random_.Pick({1, 4, 12}),
                                 .sorted_rows = random_.Pick({2, 8, 20}),
                                 .leaf_rows = random_.Pick({8, 40, 200}),
                                 .pushed_parts = random_.Pick({1, 4})};
    options_.tuning.tracking.path_worth_ns = random_.Pick({0.0, 1e9});
  }

  // Returns how many updates needed no other engine.
  int64_t Run(Work& work) {
    std::u32string text;
    for (int64_t part = random_.Between(1, 3); part > 0; --part) {
      const int64_t period = random_.Pick({1, 2, 3, 5, 12, 300});
      const std::u32string word = random_.Text(alphabet_, period);
      for (int64_t i = random_.Between(100, 400); i > 0; --i) {
        text += word[i % period];
      }
    }
    TrackedTexts pair(text,
                      random_.Mutate(text, alphabet_, random_.Skewed(12), 2),
                      options_, random_.Pick({7, 100}));
    pair.Update({}, /*prepare=*/random_.OneIn(2));
    int64_t by_tree = 0;
    for (int step = 0; step < 20 && !testing::Test::HasFailure(); ++step) {
      SCOPED_TRACE(step);
      do {
        Edit(pair);
      } while (random_.OneIn(8));
      Outlook outlook{.afresh = !random_.OneIn(20)};
      if (random_.OneIn(20)) outlook.most_ns = 4e4;
      const Work update = pair.Update(outlook);
      work += update;
      if (!pair.done()) continue;
      if (update.seaweeds_pushed > 0 && update.wavefront_cells == 0 &&
          update.kernel_cells + update.weighted_cells == 0) {
        ++by_tree;
      }
      Check(pair);
    }
    return by_tree;
  }

  int64_t scripts() const { return scripts_; }

 private:
  void Edit(TrackedTexts& pair) {
    const int64_t side = random_.Between(0, 1);
    const int64_t length = pair.length(side);
    const int64_t at = random_.OneIn(8) ? random_.Pick<int64_t>({0, length})
                                        : random_.Between(0, length);
    const int64_t size =
        std::min(length - at, random_.Between(0, random_.OneIn(10) ? 40 : 2));
    if (random_.OneIn(5)) {
      pair.Paste(side, random_.Between(0, length), side, at, size);
    } else {
      pair.Type(side, at, size, random_.Text(alphabet_, random_.Between(0, 2)));
    }
  }

  void Check(TrackedTexts& pair) {
    ASSERT_EQ(pair.distance(), pair.Afresh().distance);
    const std::optional<Changes> script =
        random_.OneIn(3) ? pair.Script() : std::nullopt;
    if (script) {
      ++scripts_;
      ASSERT_EQ(pair.distance(), options_.weights != nullptr
                                     ? CheckedCost(pair.text(0), pair.text(1),
                                                   *script, PricesOf(table_))
                                     : CheckedCost(pair.text(0), pair.text(1),
                                                   *script, options_.costs));
    }
    if (!random_.OneIn(60)) return;
    ASSERT_EQ(pair.distance(),
              options_.weights != nullptr
                  ? TableDistance(pair.text(0), pair.text(1), PricesOf(table_))
                  : TableDistance(pair.text(0), pair.text(1), options_.costs));
  }

  Random random_;
  std::u32string alphabet_;
  WeightTable table_;
  Weights weights_;
  DistanceOptions options_;
  int64_t scripts_ = 0;
};

TEST(BandTreeTest, FollowsEditsOfBothTexts) {
  Work work;
  int64_t by_tree = 0;
  int64_t scripts = 0;
  for (int seed = 0; seed < Seeds(150) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    BandRun run(seed);
    by_tree += run.Run(work);
    scripts += run.scripts();
  }
  EXPECT_GT(by_tree, 800);
  EXPECT_GT(scripts, 300);
  EXPECT_GT(work.seaweeds_multiplied, 100'000);
}

}  // namespace
}  // namespace stemma
