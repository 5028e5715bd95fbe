// How the counted work of a search grows as k and n double.
#include <cmath>

#include "core/grammar/build.h"
#include "core/grammar/revise.h"
#include "core/search/periodic_search.h"
#include "core/search/piece_tree.h"
#include "core/search/searcher.h"
#include "tests/support/check.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

// `edits` letters, at random places, are replaced or put in.
std::string NearlyRepeated(Random& random, std::string_view word,
                           int64_t length, int64_t edits) {
  std::string text = Repeat(word, length / std::ssize(word));
  for (int64_t i = 0; i < edits; ++i) {
    text.replace(random.Between(0, std::ssize(text) - 1), i % 2, "x");
  }
  return text;
}

// In the cells of a wavefront, or steps as long.
double StepsOf(const Work& work, int64_t k) {
  const auto seaweeds = static_cast<double>(6 * k);
  return static_cast<double>(work.wavefront_cells) +
         static_cast<double>(work.combed_cells) / 64 +
         seaweeds * static_cast<double>(work.matrices_used) / 4 +
         seaweeds * std::log2(seaweeds) *
             static_cast<double>(work.matrices_built);
}

// The hard case: the edits off the period, in both, nearly use up k, and so
// many of them meet only one pair at a time.
Work PeriodicWork(std::string_view word, int64_t k, int64_t length,
                  Engine engine) {
  Random random(k);
  const std::u32string pattern =
      Bytes(NearlyRepeated(random, word, length, k / 3));
  const std::u32string text =
      Bytes(NearlyRepeated(random, word, 2 * length, 2 * (k / 3)));
  const std::vector<uint32_t> own(pattern.begin(), pattern.end());
  const DistanceOptions options{.engine = engine};
  RunContext ctx(&options);
  Must(PeriodicSearch(own, std::ssize(word), k, SearchGoal::kCosts, &ctx)
           .Ends(std::vector<uint32_t>(text.begin(), text.end()),
                 {0, std::ssize(text)}));
  return ctx.work();
}

// The default takes these wavefronts, unless the puzzle is quicker.
TEST(SearchGrowth, APeriodicWindowTakesAtMostKToTheFourth) {
  for (const bool long_period : {false, true}) {
    const auto steps = [&](int64_t k) {
      const std::string word = long_period ? std::string(k, '0') + "\n" : "abc";
      return StepsOf(PeriodicWork(word, k, 400'000, Engine::kGuided), k);
    };
    EXPECT_LT(steps(48) / steps(12), std::pow(4, 4)) << long_period;
  }
}

TEST(SearchGrowth, ThePuzzleTakesAtMostKToTheThreeAndAHalf) {
  const auto steps = [](int64_t k) {
    const Work work = PeriodicWork("abc", k, 400'000, Engine::kHierarchy);
    EXPECT_GT(work.matrices_built, 0);
    return StepsOf(work, k);
  };
  EXPECT_LT(steps(48) / steps(12), std::pow(4, 3.5));
}

TEST(SearchGrowth, TheLengthOfAPeriodicPatternAddsNoCells) {
  const auto cells = [](int64_t length) {
    return PeriodicWork("abcde", 18, length, Engine::kAuto).wavefront_cells;
  };
  EXPECT_LT(cells(400'000), 3 * cells(100'000) / 2);
}

// A period that is k long, and nearly equal to its rotations, needs gaps of k
// periods unless the block is light.
TEST(SearchGrowth, MarksSaveAFactorThatGrowsWithK) {
  const auto saving = [](int64_t k) {
    const std::string word = std::string(k, '0') + "\n";
    const auto cells = [&](Engine engine) {
      return static_cast<double>(
          PeriodicWork(word, k, 600'000, engine).wavefront_cells);
    };
    return cells(Engine::kWavefront) / cells(Engine::kGuided);
  };
  const double small = saving(12);
  EXPECT_GT(small, 1.5);
  EXPECT_GT(saving(24), 1.3 * small);
}

TEST(SearchGrowth, AChangeToThePuzzleTakesLogarithmicWork) {
  const auto work = [](int64_t pieces) {
    const DistanceOptions options;
    RunContext ctx(&options);
    PieceTree tree(&ctx);
    const auto piece = std::make_shared<const Permutation>(Permutation{1, 0});
    for (int64_t i = 0; i < pieces; ++i) tree.Insert(i, piece);
    std::vector<uint64_t> steps = {1};
    for (int i = 0; i < 100; ++i) tree.Apply(steps);
    ctx.work() = {};
    Random random(1);
    for (int i = 0; i < 200; ++i) {
      tree.Erase(random.Between(0, pieces - 1));
      tree.Insert(random.Between(0, pieces - 1), piece);
      tree.Substitute(random.Between(0, pieces - 1), piece);
      for (int query = 0; query < 30; ++query) tree.Apply(steps);
    }
    return ctx.work();
  };
  // The square of the pieces has twice their logarithm. The three paths share
  // more of a small tree.
  const Work small = work(64);
  const Work large = work(int64_t{64} * 64);
  EXPECT_LT(large.matrices_built, 3 * small.matrices_built);
  EXPECT_LT(large.matrices_used, 3 * small.matrices_used);
}

struct GrowingSearch {
  Work Count(const Symbol& text) const {
    Must(searcher->Count(text));
    return searcher->TakeWork();
  }

  Random random{1};
  MemorySymbols store;
  Grammar grammar{&store};
  std::unique_ptr<Searcher> searcher = Must(Searcher::Make(
      &grammar, grammar.Spell(NearlyRepeated(random, "abc", 3000, 3)),
      {.max = 8}));
};

TEST(SearchGrowth, PlainTextTakesWorkInProportionToItsLength) {
  const auto work = [](int64_t length) {
    GrowingSearch search;
    const Work done = search.Count(search.grammar.Spell(
        NearlyRepeated(search.random, "abc", length, length / 1000)));
    return StepsOf(done, 8) + static_cast<double>(done.letters_expanded);
  };
  EXPECT_LT(work(400'000), 5 * work(100'000));
}

TEST(SearchGrowth, PastedTextTakesWorkInProportionToItsRules) {
  const auto windows = [](int64_t length) {
    GrowingSearch search;
    const Symbol block =
        search.grammar.Spell(NearlyRepeated(search.random, "abc", 1000, 1));
    return search.Count(Must(Power(search.grammar, block, length, Unit::kChar)))
        .windows_searched;
  };
  EXPECT_LE(windows(1'000'000'000'000), 2 * windows(1'000'000));
}

TEST(SearchGrowth, AnEditTakesLogarithmicallyManyWindows) {
  const auto windows = [](int64_t length) {
    GrowingSearch search;
    Grammar& grammar = search.grammar;
    const Symbol text = grammar.Spell(
        NearlyRepeated(search.random, "abc", length, length / 1000));
    search.Count(text);
    int64_t total = 0;
    for (int i = 0; i < 20; ++i) {
      const int64_t at = search.random.Between(0, length / 2);
      total += search
                   .Count(Must(Splice(grammar, text,
                                      {{at, at + 1, grammar.Spell("y")}})))
                   .windows_searched;
    }
    return total;
  };
  EXPECT_LT(windows(640'000), 2 * windows(40'000));
}

}  // namespace
}  // namespace stemma
