// How the counted work of updates grows: by a band tree with the distance, and
// by the hierarchy with the length.
#include <algorithm>
#include <numeric>

#include "core/plan/semi_local.h"
#include "core/tracking/work_time.h"
#include "core/unit/seaweed_matrices.h"
#include "core/weighted/weighted_matrices.h"
#include "gtest/gtest.h"
#include "tests/support/grid.h"
#include "tests/support/tracked_texts.h"

namespace stemma {
namespace {

constexpr int64_t kBillionLetters = 1'000'000'000;

Symbol WithX(Grammar& grammar, const Symbol& text, int64_t at, int64_t cut) {
  return Must(Splice(grammar, text, {{at, at + cut, grammar.Spell("x")}}));
}

// A tracked pair that is too long to hold as strings.
class TrackedRepeats {
 public:
  explicit TrackedRepeats(const GridCase& pair, bool prepare = true,
                          double least_gain = 0)
      : options_(OptionsFor(pair.costs)),
        texts_(MakePair(grammar_, pair)),
        tracker_(&letters_, nullptr, options_, Tracker::EmptyState({})) {
    options_.tuning.band_tree.least_gain = least_gain;
    RunContext ctx(&options_);
    Must(tracker_.Update(texts_, {.most_ns = 1e30}, ctx));
    fresh_ns_ = WorkNanoseconds(ctx.work(), options_.tuning);
    if (prepare) Must(tracker_.Prepare({}, ctx));
    build_ns_ = WorkNanoseconds(ctx.work(), options_.tuning) - fresh_ns_;
  }

  double fresh_ns() const { return fresh_ns_; }
  double build_ns() const { return build_ns_; }

  // The work of each of `count` edits at random places.
  std::vector<double> Edit(int count,
                           Symbol Children::*side = &Children::right) {
    std::vector<double> work;
    for (int i = 0; i < count; ++i) {
      Symbol& text = texts_.*side;
      text = WithX(grammar_, text, random_.Between(0, text.size.bytes - 2),
                   random_.Between(0, 2));
      RunContext ctx(&options_);
      Must(tracker_.Update(texts_, {}, ctx));
      work.push_back(WorkNanoseconds(ctx.work(), options_.tuning));
    }
    return work;
  }

  double ScriptNs() {
    RunContext ctx(&options_);
    EXPECT_TRUE(Must(tracker_.Script(ctx)));
    return WorkNanoseconds(ctx.work(), options_.tuning);
  }

  void Check() {
    EXPECT_EQ(
        tracker_.distance(),
        Must(Distance(grammar_, texts_.left, texts_.right, options_)).distance);
  }

 private:
  DistanceOptions options_;
  MemorySymbols store_;
  Grammar grammar_{&store_};
  PlainLetters letters_{&grammar_, Unit::kChar};
  Children texts_;
  Tracker tracker_;
  Random random_{7};
  double fresh_ns_ = 0;
  double build_ns_ = 0;
};

double MeanWork(const std::vector<double>& work) {
  return std::accumulate(work.begin(), work.end(), 0.0) /
         static_cast<double>(work.size());
}

TEST(BandGrowthTest, AnUpdateOfEitherTextGrowsAboutAsTheDistance) {
  TrackedRepeats near({GridText::kPeriod5, kBillionLetters, 200});
  TrackedRepeats far({GridText::kPeriod5, kBillionLetters, 2000});
  for (Symbol Children::*side : {&Children::right, &Children::left}) {
    const double update_ns = MeanWork(far.Edit(20, side));
    EXPECT_LT(update_ns, 15 * MeanWork(near.Edit(20, side)));
    EXPECT_LT(update_ns, far.fresh_ns() / 10);
  }
  EXPECT_LT(far.ScriptNs(), far.fresh_ns());
  near.Check();
}

TEST(BandGrowthTest, AnUpdateUnderSmallCostsGrowsAboutAsTheDistance) {
  for (const GridCosts costs : {GridCosts::kIndel, GridCosts::kSmall}) {
    TrackedRepeats near(
        {GridText::kPeriod5, kBillionLetters, 200, false, false, costs});
    TrackedRepeats far(
        {GridText::kPeriod5, kBillionLetters, 400, false, false, costs});
    EXPECT_LT(MeanWork(far.Edit(20)), 2.6 * MeanWork(near.Edit(20)));
    near.Check();
  }
}

TEST(BandGrowthTest, AnUpdateHardlyGrowsWithTheLength) {
  double shorter_ns = 0;
  for (const int64_t letters :
       {kBillionLetters / 1000, kBillionLetters, kBillionLetters * 1000}) {
    const double update_ns =
        MeanWork(TrackedRepeats({GridText::kPeriod5, letters, 300}).Edit(100));
    if (shorter_ns > 0) {
      EXPECT_LT(update_ns, 2 * shorter_ns) << letters;
    }
    shorter_ns = update_ns;
  }
}

TEST(BandGrowthTest, BuildingGrowsAsTheSquareOfTheDistance) {
  const auto build_ns = [](int64_t edits) {
    GridCase pair{GridText::kPeriod5, kBillionLetters, edits};
    TrackedRepeats tracked(pair, /*prepare=*/true, /*least_gain=*/0.01);
    EXPECT_GT(tracked.build_ns(), 10 * MeanWork(tracked.Edit(4)));
    return tracked.build_ns();
  };
  EXPECT_LT(build_ns(800), 4.6 * build_ns(400));
}

// The distance more than doubles, so every leaf is widened several times.
TEST(BandGrowthTest, NoUpdateStallsAsTheDistanceGrows) {
  TrackedRepeats tracked({GridText::kPeriod5, kBillionLetters, 400});
  const std::vector<double> work = tracked.Edit(600);
  EXPECT_LT(std::ranges::max(work), 6 * MeanWork(work));
  tracked.Check();
}

TEST(BandGrowthTest, UpdatesBuildATreeBitByBitWhereItPays) {
  TrackedRepeats tracked({GridText::kPeriod5, kBillionLetters, 800},
                         /*prepare=*/false, BandTreeTuning().least_gain);
  double slowest_ns = 0;
  int updates = 0;
  for (double update_ns = tracked.fresh_ns();
       update_ns > tracked.fresh_ns() / 4 && updates < 100; ++updates) {
    update_ns = tracked.Edit(1)[0];
    slowest_ns = std::max(slowest_ns, update_ns);
  }
  EXPECT_LT(updates, 100);
  EXPECT_LT(slowest_ns, 3 * tracked.fresh_ns());
  EXPECT_LT(MeanWork(tracked.Edit(20)), tracked.fresh_ns() / 4);
  tracked.Check();
}

// Their stretches are slow to settle, but some of their blocks have floors.
TEST(BandGrowthTest, PassagesPastedInNoOrderGetQuickUpdatesToo) {
  TrackedRepeats tracked({GridText::kBlocks, kBillionLetters, 1000},
                         /*prepare=*/true, BandTreeTuning().least_gain);
  EXPECT_LT(MeanWork(tracked.Edit(20)) * BandTreeTuning().least_gain,
            tracked.fresh_ns());
  tracked.Check();
}

// The work of the matrix of two unrelated texts, and of its updates.
struct HierarchyWork {
  double build_ns = 0;
  double update_ns = 0;
};

HierarchyWork WorkOfWholeMatrix(int64_t letters) {
  constexpr int kEdits = 8;
  DistanceOptions options;
  options.tuning.matrix.leaf_letters = 128;
  MemorySymbols store;
  Grammar grammar(&store, 64);
  SeaweedMatrices matrices(&grammar, nullptr);
  Random random(1);
  std::array texts = {grammar.Spell(Utf8(random.Text(U"abcd", letters))),
                      grammar.Spell(Utf8(random.Text(U"abcd", letters)))};
  const auto work_ns = [&] {
    RunContext ctx(&options);
    Must(matrices.Get(PairKey::Of(texts[0], texts[1], options), ctx));
    return WorkNanoseconds(ctx.work(), options.tuning);
  };
  HierarchyWork work{work_ns()};
  for (int i = 0; i < kEdits; ++i) {
    texts[i % 2] =
        WithX(grammar, texts[i % 2], random.Between(0, letters - 1), 1);
    work.update_ns += work_ns() / kEdits;
  }
  return work;
}

TEST(HierarchyGrowthTest, AnUpdateOfTheWholeMatrixIsNearlyLinear) {
  const HierarchyWork shorter = WorkOfWholeMatrix(1024);
  const HierarchyWork longer = WorkOfWholeMatrix(4096);
  EXPECT_LT(longer.build_ns, 22 * shorter.build_ns);
  EXPECT_LT(longer.update_ns, 8 * shorter.update_ns);
}

TEST(HierarchyGrowthTest, AFragmentIsAnsweredWithoutReadingOrCombing) {
  const DistanceOptions options{.engine = Engine::kHierarchy};
  for (const int64_t letters : {1000, 2000}) {
    MemorySymbols store;
    Grammar grammar(&store);
    SeaweedMatrices matrices(&grammar, nullptr);
    SemiLocal semi_local(&grammar, &matrices);
    Random random(1);
    const PairKey key = PairKey::Of(
        grammar.Spell(Utf8(random.Text(U"abcd", letters))),
        grammar.Spell(Utf8(random.Text(U"abcd", letters))), options);
    RunContext building(&options);
    // The second question about the same rows builds their matrix.
    EXPECT_FALSE(Must(semi_local.Distance(key, key.box(), building)));
    ASSERT_TRUE(Must(semi_local.Distance(key, key.box(), building)));
    RunContext ctx(&options);
    for (int64_t column = 0; column < letters / 2; column += 10) {
      ASSERT_TRUE(Must(semi_local.Distance(
          key, {{0, column}, {letters, letters - column}}, ctx)));
    }
    EXPECT_EQ(WorkNanoseconds(ctx.work(), options.tuning),
              WorkNanoseconds({}, options.tuning));
  }
}

// Under weights, an update builds one row of tiles, and pushes through all.
Work WorkOfWeightedTiles(int64_t letters) {
  DistanceOptions options = OptionsFor(GridCosts::kHundredths);
  options.engine = Engine::kHierarchy;
  options.tuning.weighted.leaf_letters = 16;
  WeightedMatrices matrices(nullptr);
  options.weighted_matrices = &matrices;
  MemorySymbols store;
  Grammar grammar(&store, 16);
  Random random(1);
  const Symbol from = grammar.Spell(Utf8(random.Text(U"abcd", letters)));
  const Symbol to = grammar.Spell(Utf8(random.Text(U"efgh", letters)));
  Must(Distance(grammar, from, to, options));
  return Must(Distance(grammar, from, WithX(grammar, to, letters / 3, 1),
                       options))
      .work;
}

TEST(HierarchyGrowthTest, AWeightedUpdateBuildsLinearlyManyTiles) {
  const Work shorter = WorkOfWeightedTiles(256);
  const Work longer = WorkOfWeightedTiles(512);
  EXPECT_GT(shorter.matrices_built, 0);
  EXPECT_LT(2 * longer.matrices_built, 5 * shorter.matrices_built);
  EXPECT_LT(longer.matrices_used, 5 * shorter.matrices_used);
}

}  // namespace
}  // namespace stemma
