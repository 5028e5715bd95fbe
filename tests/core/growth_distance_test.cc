// How the work of an edit and of a fresh distance grows: see docs/papers.md.
#include <gmock/gmock.h>

#include "core/grammar/build.h"
#include "core/model/work_time.h"
#include "core/plan/distance.h"
#include "tests/support/check.h"
#include "tests/support/grid.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

double WorkOfDistance(const GridCase& pair, Engine engine) {
  MemorySymbols store;
  Grammar grammar(&store);
  const Children texts = MakePair(grammar, pair);
  DistanceOptions options = OptionsFor(pair.costs);
  options.engine = engine;
  return WorkNanoseconds(
      Must(Distance(grammar, texts.left, texts.right, options)).work,
      options.tuning);
}

TEST(GrammarGrowth, AnEditAddsLogarithmicallyManyRules) {
  const auto rules_for_edits = [](int64_t letters) {
    MemorySymbols store;
    Grammar grammar(&store);
    const Symbol text = MakePair(grammar, {GridText::kFibonacci, letters}).left;
    const Symbol part =
        Must(Substring(grammar, text, letters / 7, letters / 3));
    const Symbol pasted = Must(Power(grammar, part, letters, Unit::kByte));
    Must(Merge(grammar, pasted, part));
    return grammar.drafts();
  };
  // A million times the leaves, and then the square of that.
  EXPECT_LT(rules_for_edits(1'000'000'000'000'000),
            2.5 * static_cast<double>(rules_for_edits(1'000'000'000)));
}

TEST(WavefrontGrowth, IsQuadraticInTheDistanceAndLogarithmicInTheLength) {
  for (const GridText text : kGridTexts) {
    for (const GridCosts costs : {GridCosts::kUnit, GridCosts::kSmall}) {
      const auto work = [&](int64_t letters, int64_t edits) {
        return WorkOfDistance({text, letters, edits, false, false, costs},
                              Engine::kWavefront);
      };
      SCOPED_TRACE(
          GridCase({text, 1'000'000'000, 200, false, false, costs}).Name());
      const double base = work(1'000'000'000, 200);
      EXPECT_LT(work(1'000'000'000, 400), 4.4 * base);
      EXPECT_LT(work(2'000'000'000, 200), 1.25 * base);
      EXPECT_LT(work(1'000'000'000'000, 200), 2 * base);
    }
  }
}

TEST(WavefrontGrowth, ACellTakesTensOfNanosecondsOnPastedText) {
  for (const GridText text : kGridTexts) {
    MemorySymbols store;
    Grammar grammar(&store);
    const GridCase pair{text, 1'000'000'000, 600};
    const Children texts = MakePair(grammar, pair);
    const Work work = Must(Distance(grammar, texts.left, texts.right,
                                    {.engine = Engine::kWavefront}))
                          .work;
    EXPECT_LT(WorkNanoseconds(work, {}),
              50.0 * static_cast<double>(work.wavefront_cells))
        << pair.Name();
  }
}

TEST(CutGrowth, IsAtMostQuadraticInTheDistanceAndNotInTheLength) {
  const auto work = [](int64_t letters, int64_t edits) {
    return WorkOfDistance({GridText::kLog, letters, edits}, Engine::kGuided);
  };
  const double base = work(500'000, 50);
  EXPECT_LT(work(500'000, 100), 4 * base);
  EXPECT_LT(work(1'000'000, 50), 1.4 * base);
}

}  // namespace
}  // namespace stemma
