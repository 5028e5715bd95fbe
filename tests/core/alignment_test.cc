// Fragments, best fits and boundary matrices, against the textbook table.
#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/plan/locate.h"
#include "core/tracking/aligner.h"
#include "tests/support/check.h"
#include "tests/support/engines.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

class AlignmentTest : public testing::Test {
 protected:
  Symbol Spell(const std::u32string& text) {
    return grammar_.Spell(Utf8(text));
  }

  static DistanceOptions AnyOptions(Random& random, Engine engine) {
    return {.costs = random.OneIn(3) ? Costs::kIndel : Costs::kLevenshtein,
            .engine = engine,
            .tuning = TinyTuning(random)};
  }

  MemorySymbols store_;
  Grammar grammar_{&store_, 8};
  AlignmentMemory memory_{&grammar_, nullptr};
};

TEST_F(AlignmentTest, FragmentsMatchTheTable) {
  int64_t answered_at_once = 0;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const DistanceOptions options =
        AnyOptions(random, random.Pick({Engine::kAuto, Engine::kHierarchy}));
    const std::u32string alphabet = random.Alphabet();
    const std::u32string from = random.AnyText(alphabet, 120);
    const std::u32string to = random.Mutate(from, alphabet, 5, 20);
    const Symbol a = Spell(from);
    const Symbol b = Spell(to);
    PlainLetters letters(&grammar_, Unit::kChar);
    Aligner aligner(&letters, &memory_, nullptr);
    Box box;
    for (int query = 0; query < 60; ++query) {
      for (const bool rows : {true, false}) {
        if (query % 30 != 0 && rows == (seed % 2 == 0)) continue;
        int64_t Cell::*side = rows ? &Cell::from : &Cell::to;
        box.end.*side = random.Between(0, std::ssize(rows ? from : to));
        box.begin.*side = random.Between(0, box.end.*side);
      }
      const Comparison result =
          Must(aligner.CompareFragments({a, b}, box, options));
      ASSERT_EQ(
          result.distance,
          TableDistance(from.substr(box.begin.from, box.rows()),
                        to.substr(box.begin.to, box.columns()), options.costs));
      if (result.work.matrices_used == 1 && result.work.matrices_built == 0) {
        ++answered_at_once;
      }
    }
  }
  EXPECT_GT(answered_at_once, 1000);
}

TEST_F(AlignmentTest, TheBestFitIsNoWorseThanAnyStretch) {
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const DistanceOptions options = AnyOptions(
        random, random.Pick({Engine::kBitParallel, Engine::kHierarchy}));
    const std::u32string alphabet = random.Alphabet();
    const std::u32string text =
        random.AnyText(alphabet, random.Skewed(seed % 20 == 0 ? 140 : 40));
    const std::u32string pattern = random.Mutate(
        text.substr(random.Between(0, std::ssize(text)), random.Skewed(90)),
        alphabet, 2, 3);
    int64_t least = std::ssize(pattern);
    for (size_t begin = 0; begin < text.size(); ++begin) {
      for (size_t end = begin; end <= text.size(); ++end) {
        least = std::min(least,
                         TableDistance(pattern, text.substr(begin, end - begin),
                                       options.costs));
      }
    }
    const Location found =
        Must(FindBestFit(grammar_, Spell(pattern), Spell(text), options));
    ASSERT_EQ(found.distance, least);
    ASSERT_EQ(TableDistance(pattern,
                            text.substr(found.begin, found.end - found.begin),
                            options.costs),
              least);
  }
}

TEST_F(AlignmentTest, ThePlannerTakesMatricesForPastedTextOnly) {
  Random random(1);
  const auto pasted = [&] {
    return Must(
        Power(grammar_, Spell(random.Text(U"abcd", 50)), 30'000, Unit::kChar));
  };
  const Symbol a = pasted();
  const Symbol b = pasted();
  DistanceOptions options;
  options.tuning.plan.hierarchy_worth_ns = 0;
  options.tuning.ns.kernel_step = 200;
  options.tuning.matrix.leaf_letters = 100;
  const Comparison tiled = Must(Align(grammar_, a, b, options));
  EXPECT_GT(tiled.work.matrices_used, 0);
  EXPECT_LT(tiled.work.combed_cells, 1'000'000);
  const std::string plain_a = Must(Extract(grammar_, a));
  const std::string plain_b = Must(Extract(grammar_, b));
  const Comparison swept = Must(Distance(grammar_, grammar_.Spell(plain_a),
                                         grammar_.Spell(plain_b), options));
  EXPECT_EQ(swept.work.matrices_used, 0);
  EXPECT_EQ(CheckedCost(Bytes(plain_a), Bytes(plain_b), tiled.changes),
            swept.distance);
}

TEST_F(AlignmentTest, ASymbolThatSplitsACharacterIsSweptInstead) {
  const Symbol head = grammar_.Spell("abc\xC3");
  const Symbol other = Spell(U"xabèdefx");
  const Symbol split = Must(Merge(grammar_, head,
                                  grammar_.Spell("\xA9"
                                                 "def")));
  DistanceOptions options{.engine = Engine::kHierarchy};
  options.tuning.matrix.leaf_letters = options.tuning.matrix.most_letters = 2;
  EXPECT_EQ(Must(Distance(grammar_, split, other, options)).distance, 4);
}

}  // namespace
}  // namespace stemma
