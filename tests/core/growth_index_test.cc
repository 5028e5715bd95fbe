// How the work of weighted matrices grows. The papers count steps, so here a
// cell costs as much as an entry of a matrix, and small tiles already pay.
#include "core/grammar/build.h"
#include "core/model/work_time.h"
#include "core/weighted/band_matrices.h"
#include "tests/support/check.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/repetitive.h"

namespace stemma {
namespace {

// Entry (i, j) is (i - j)^2 near the diagonal, and rises evenly beyond `reach`.
CondensedMatrix Trough(int64_t side, int64_t reach) {
  CondensedMatrix matrix;
  for (int64_t i = 0; i < side; ++i) {
    matrix.top.push_back(i <= reach ? i * i : reach * (2 * i - reach));
    const int64_t end = i + 1 < side ? std::min(side - 1, i + reach) : 0;
    for (int64_t j = std::max<int64_t>(0, i + 1 - reach); j < end; ++j) {
      matrix.core.push_back(
          {static_cast<uint32_t>(i), static_cast<uint32_t>(j), 2});
    }
  }
  matrix.left = matrix.top;
  return matrix;
}

TEST(MongeGrowth, AProductIsNearlyLinearInTheCores) {
  const auto steps_for = [](int64_t side, int64_t reach) {
    const CondensedMatrix matrix = Trough(side, reach);
    int64_t steps = 0;
    EXPECT_LE(MinPlusProduct(matrix, matrix, &steps).core.size(),
              4 * matrix.core.size());
    return steps;
  };
  const int64_t steps = steps_for(1000, 2);
  EXPECT_LT(steps_for(4000, 2), 6 * steps);
  EXPECT_LT(steps_for(1000, 8), 5 * steps);
}

// All the entries of the larger matrix would fill 80 GB.
TEST(MongeGrowth, CappingNeedsOnlyTheCoreAndLeavesTheRootOfTheLimit) {
  const size_t core = Capped(Trough(500, 40), 64).core.size();
  EXPECT_LT(Capped(Trough(500, 40), 256).core.size(), 5 * core / 2);
  EXPECT_LT(Capped(Trough(100'000, 3), 1).core.size(), 400'000);
}

class BandGrowth : public testing::Test {
 protected:
  BandGrowth() {
    StepTimes& ns = options_.tuning.ns;
    ns.weighted_cell = ns.source_cell = ns.comb_cell = 1;
    ns.core_entry = ns.pushed_entry = 1;
    WeightedTuning& tuning = options_.tuning.weighted;
    tuning.tile_letters = tuning.pushed_letters = tuning.phrase_letters = 16;
  }

  double Steps(const Work& work) const {
    return WorkNanoseconds(work, options_.tuning);
  }

  double StepsToSolve(const Symbol& text, int64_t edits) {
    Random random(1);
    const BandResult result = SolveByBands(
        grammar_, EditBoth(grammar_, text, edits, random), options_);
    EXPECT_TRUE(result.distance);
    return Steps(result.work);
  }
  double StepsToSolve(Repetition repetition, int64_t length, int64_t edits) {
    return StepsToSolve(RepetitiveText(grammar_, repetition, length), edits);
  }

  MemorySymbols store_;
  Grammar grammar_{&store_, 64};
  Weights weights_{CostsByLetter(100)};
  DistanceOptions options_{.weights = &weights_};
};

// Four times the edits take 16 times the steps, and logarithms.
TEST_F(BandGrowth, StepsGrowWithTheSquareOfTheEdits) {
  const auto growth = [&](Repetition repetition, int64_t length,
                          int64_t edits) {
    return StepsToSolve(repetition, length, 4 * edits) /
           StepsToSolve(repetition, length, edits);
  };
  EXPECT_LT(growth(Repetition::kPeriodic, 1'000'000'000, 100), 24);
  EXPECT_LT(growth(Repetition::kTyped, 2'000'000, 50), 24);
  EXPECT_LT(growth(Repetition::kFibonacci, 10'000'000, 50), 24);
  // A plain sweep around each edit is cubic in all.
  options_.tuning.weighted.pushed_letters = 1 << 20;
  EXPECT_GT(growth(Repetition::kPeriodic, 1'000'000'000, 100), 24);
}

TEST_F(BandGrowth, StepsGrowWithTheLogarithmOfTheLength) {
  for (const Repetition repetition :
       {Repetition::kPeriodic, Repetition::kFibonacci, Repetition::kPasted}) {
    SCOPED_TRACE(static_cast<int>(repetition));
    EXPECT_LT(StepsToSolve(repetition, 1'000'000'000'000, 12),
              2 * StepsToSolve(repetition, 100'000'000, 12));
  }
}

TEST_F(BandGrowth, StepsHardlyGrowWithTheWeights) {
  const auto steps_for = [&](int64_t least) {
    weights_ = Weights(CostsByLetter(least));
    return StepsToSolve(Repetition::kFibonacci, 1'000'000, 60);
  };
  EXPECT_LT(steps_for(1'000'000), 3 * steps_for(4));
}

// The text is random, so nothing is saved by repetition.
class IndexGrowth : public BandGrowth {
 protected:
  IndexGrowth() {
    options_.weighted_matrices = &matrices_;
    options_.tuning.weighted.phrase_letters = 4;
  }

  Symbol NewText(int64_t length) {
    return grammar_.Spell(Utf8(random_.Text(U"abcdefghijklmnop", length)));
  }

  double StepsToIndex(const Symbol& text, int64_t radius, double effort = 1) {
    RunContext ctx(&options_);
    Must(BandMatrices(&grammar_, &matrices_, radius, &ctx).Index(text, effort));
    return Steps(ctx.work());
  }

  double StepsToUpdate(int64_t length, int64_t radius) {
    const Symbol text = NewText(length);
    StepsToIndex(text, radius);
    const Symbol pasted = Must(Substring(grammar_, text, 0, length / 2));
    const int64_t at = length / 3;
    return StepsToIndex(Must(Splice(grammar_, text, {{at, at + 1, pasted}})),
                        radius);
  }

  double StepsToQuery(int64_t length, int64_t radius, int64_t edits) {
    const Symbol text = NewText(length);
    StepsToIndex(text, radius);
    options_.tuning.weighted.least_band_radius = radius;
    EditedTexts texts{text, text};
    for (int64_t edit = 1; edit <= edits; ++edit) {
      const int64_t at = length * edit / (edits + 1);
      texts.to = Must(Splice(grammar_, texts.to, {{at, at + 1, NewText(1)}}));
      texts.changes.push_back({{at, at}, {at + 1, at + 1}});
    }
    const BandResult result = SolveByBands(grammar_, texts, options_);
    EXPECT_GT(result.work.band_matrices_used, edits);
    return Steps(result.work);
  }

  Random random_{1};
  WeightedMatrices matrices_{nullptr};
};

// From many sources alone, four times the radius would take 16 times the steps.
TEST_F(IndexGrowth, PreparationIsNearlyTheLengthTimesTheRadius) {
  const double steps = StepsToIndex(NewText(800), 16);
  EXPECT_LT(StepsToIndex(NewText(800), 64), 6 * steps);
  EXPECT_LT(StepsToIndex(NewText(1600), 16), 2.5 * steps);
}

TEST_F(IndexGrowth, LessEffortMakesThatAPowerOfTheRadius) {
  // Single letters are seldom seeds, so none of the text is left to cuts.
  options_.tuning.guide.seed_bytes = 1;
  const auto growth = [&](const Symbol& text, double effort) {
    return StepsToIndex(text, 128, effort) / StepsToIndex(text, 32, effort);
  };
  EXPECT_LT(growth(NewText(20'000), 0.5), 3);
  EXPECT_LT(growth(NewText(80'000), 0), 2);
  // Text that repeats is indexed all the same.
  const Symbol word = RepetitiveText(grammar_, Repetition::kFibonacci, 100'000);
  StepsToIndex(word, 64, 0.5);
  RunContext ctx(&options_);
  EXPECT_NE(Must(BandMatrices(&grammar_, &matrices_, 64, &ctx).Find(word)),
            nullptr);
}

TEST_F(IndexGrowth, APasteCostsTheSquareOfTheRadiusTimesLogarithms) {
  options_.tuning.weighted.phrase_letters = 320;
  EXPECT_LT(StepsToUpdate(64'000, 8), 3 * StepsToUpdate(2000, 8));
  options_.tuning.weighted.phrase_letters = 4;
  EXPECT_LT(StepsToUpdate(800, 40), 6 * StepsToUpdate(400, 20));
}

TEST_F(IndexGrowth, AQueryCostsAtMostTheSquareOfTheRadiusForEachEdit) {
  options_.tuning.weighted.phrase_letters = 320;
  const double steps = StepsToQuery(8000, 16, 2);
  EXPECT_LT(StepsToQuery(64'000, 16, 2), 2 * steps);
  EXPECT_LT(StepsToQuery(8000, 16, 8), 5 * steps);
  EXPECT_LT(StepsToQuery(8000, 64, 2), 16 * steps);
}

}  // namespace
}  // namespace stemma
