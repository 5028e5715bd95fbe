// The planner on the generated grid, by counted work. bench/grid.cc does the
// same by the clock, on larger cases.
#include "tests/support/grid.h"

#include <gmock/gmock.h>

#include "core/model/work_time.h"
#include "core/plan/distance.h"
#include "core/plan/planner.h"
#include "tests/support/check.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

// The distance, unless the engine spends its budget or refuses the pair.
std::optional<int64_t> SolveWithin(double budget_ns, Grammar& grammar,
                                   const Children& texts,
                                   const DistanceOptions& options) {
  RunContext ctx(&options);
  Problem problem{
      {&grammar, texts.left, texts.right, &ctx}, ctx, options.engine, kNoLimit};
  const int64_t rules_before = grammar.rules_read();
  const absl::StatusOr<bool> ended = ctx.WithinBudget(budget_ns, [&] {
    return options.weights == nullptr ? SolveUnit(problem)
                                      : SolveWeighted(problem);
  });
  ctx.work().rules_read = grammar.rules_read() - rules_before;
  if (absl::IsResourceExhausted(ended.status()) || !Must(ended) ||
      WorkNanoseconds(ctx.work(), options.tuning) > budget_ns) {
    return std::nullopt;
  }
  return problem.bounds.lower;
}

void ExpectNearTheBest(const GridCase& pair) {
  constexpr double kGraceNs = 2e6;
  SCOPED_TRACE(pair.Name());
  MemorySymbols store;
  Grammar grammar(&store);
  const Children texts = MakePair(grammar, pair);
  DistanceOptions options = OptionsFor(pair.costs);
  const Comparison result =
      Must(Distance(grammar, texts.left, texts.right, options));
  const double half_ns =
      (WorkNanoseconds(result.work, options.tuning) - kGraceNs) / 2;
  for (const auto& [name, engine] : ForcedEngines(pair.costs)) {
    options.engine = engine;
    if (half_ns > 0) {
      EXPECT_EQ(SolveWithin(half_ns, grammar, texts, options), std::nullopt)
          << name << " takes less than " << half_ns << " ns";
    }
  }
  if (pair.letters > 100'000) return;
  options.engine = Engine::kBitParallel;
  EXPECT_EQ(result.distance, SolveWithin(1e12, grammar, texts, options));
}

class GridTest : public testing::TestWithParam<GridText> {};

TEST_P(GridTest, TheDefaultTakesAtMostTwiceTheWorkOfAnyEngine) {
  constexpr std::array<std::array<int64_t, 2>, 5> kSizes = {
      {{10'000, 300},
       {100'000, 2000},
       {1'000'000, 600},
       {1'000'000'000, 300},
       {1'000'000'000'000, 100}}};
  // Each text meets each size under two costs, and all texts meet all pairs.
  auto turn = static_cast<size_t>(GetParam());
  for (const auto& [letters, edits] : kSizes) {
    const bool even = ++turn % 2 == 0;
    ExpectNearTheBest({GetParam(), letters, edits, even,
                       /*apart=*/letters <= 1'000'000 && turn % 3 > 0});
    if (STEMMA_SANITIZED && turn % 3 > 0) continue;
    const GridCosts costs = kGridCosts[1 + turn % 4];
    ExpectNearTheBest({GetParam(), letters,
                       costs >= GridCosts::kHundredths ? edits / 10 : edits,
                       !even, /*apart=*/false, costs});
  }
}

INSTANTIATE_TEST_SUITE_P(Texts, GridTest, testing::ValuesIn(kGridTexts));

// The guide of this pair costs hundreds of times its distance.
TEST(Grid, AFalseGuideDoesNotLeadToMatrices) {
  MemorySymbols store;
  Grammar grammar(&store);
  const Children texts =
      MakePair(grammar, {GridText::kPeriod2, 10'000'000, 5000, /*even=*/true});
  const Comparison result =
      Must(Distance(grammar, texts.left, texts.right, {}));
  EXPECT_EQ(result.distance, 5000);
  EXPECT_EQ(result.work.combed_cells, 0);
  EXPECT_LT(result.work.wavefront_cells, 5000 * 5000);
}

TEST(Budgets, StopATaskAndNest) {
  const DistanceOptions options;
  RunContext ctx(&options);
  const auto endless = [&] {
    absl::Status status;
    while (status.ok()) {
      ctx.Count(&TableWork::wavefront_cells, 1000);
      status = ctx.Tick();
    }
    return status;
  };
  EXPECT_FALSE(Must(ctx.WithinBudget(1e6, [&] {
    EXPECT_FALSE(Must(ctx.WithinBudget(1e5, endless)));
    // This one is larger than what is left, so the outer task ends with it.
    return ctx.WithinBudget(1e9, endless).status();
  })));
  EXPECT_NEAR(WorkNanoseconds(ctx.work(), options.tuning), 1e6, 1e4);
  EXPECT_TRUE(Must(ctx.WithinBudget(0, [] { return absl::OkStatus(); })));
  EXPECT_THAT(ctx.WithinBudget(1e6, [] { return absl::CancelledError("no"); }),
              FailsWith(absl::StatusCode::kCancelled, "no"));
}

}  // namespace
}  // namespace stemma
