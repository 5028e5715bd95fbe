// How the work of sampling grows with the length n and the distance k. Work is
// counted in values, one for each node and shift.
#include <cmath>

#include "core/estimate/sampler.h"
#include "core/grammar/build.h"
#include "tests/support/check.h"
#include "tests/support/edited_pairs.h"
#include "tests/support/memory_symbols.h"

namespace stemma {
namespace {

// A random text and a copy with scattered edits, under a Sampler.
class SampledPair {
 public:
  SampledPair(int64_t length, int64_t edits, DistanceOptions options = {})
      : options_(std::move(options)) {
    roots_[0] = roots_[1] = grammar_.Spell(Letters(length));
    for (int64_t i = 0; i < edits; ++i) Edit(roots_[1]);
    first_work_ = Update();
  }

  double first_work() const { return first_work_; }
  double value() const { return static_cast<double>(value_); }

  // The mean over edits of each text by turns.
  double UpdateWork(int64_t edits) {
    double work = 0;
    for (int64_t i = 0; i < edits; ++i) {
      Edit(roots_[i % 2]);
      work += Update();
    }
    return work / static_cast<double>(edits);
  }

 private:
  std::string Letters(int64_t count) {
    return Utf8(random_.Text(U"abcdefghijklmnopqrstuvwxyz", count));
  }

  void Edit(Symbol& root) {
    const int64_t at = random_.Between(0, root.size.bytes - 1);
    const int64_t removed = random_.Between(0, 1);
    const Symbol typed =
        grammar_.Spell(Letters(random_.Between(1 - removed, 1)));
    root = Must(Splice(grammar_, root, {{at, at + removed, typed}}));
  }

  double Update() {
    RunContext ctx(&options_);
    value_ = Must(sampler_.Update(roots_[0], roots_[1], ctx)).tree_distance;
    return static_cast<double>(ctx.work().sample_values);
  }

  DistanceOptions options_;
  MemorySymbols symbols_;
  Grammar grammar_{&symbols_};
  Sampler sampler_{&grammar_, nullptr, 0};
  Random random_{1};
  std::array<Symbol, 2> roots_;
  int64_t value_ = 0;
  double first_work_ = 0;
};

// Scales are tried in steps, so one doubling may be off the trend by this.
constexpr double kScaleSlack = 2;

TEST(SamplingGrowth, TheTreeDistanceIsLinearInKAndLogarithmicInN) {
  for (const int64_t length : {1 << 12, 1 << 13, 1 << 14, 1 << 15, 1 << 16}) {
    const double depth = std::log2(static_cast<double>(length)) / 4;
    for (const int edits : {8, 16, 32, 64}) {
      const SampledPair pair(length, edits, UnsampledOptions());
      EXPECT_GE(pair.value(), edits);
      EXPECT_LE(pair.value(), 16 * depth * edits);
    }
  }
}

TEST(SamplingGrowth, TheFirstValueTakesWorkLinearInN) {
  const double base = SampledPair(1 << 15, 1000).first_work();
  for (int times = 2; times <= 16; times *= 2) {
    EXPECT_LE(SampledPair(times << 15, 1000).first_work(),
              kScaleSlack * times * base)
        << times;
  }
}

// Without pruning the power is 1.
TEST(SamplingGrowth, TheFirstValueTakesWorkUnderTheRootOfK) {
  const double base = SampledPair(1 << 17, 128).first_work();
  for (int times = 2; times <= 128; times *= 2) {
    EXPECT_LE(SampledPair(1 << 17, 128 * times).first_work(),
              kScaleSlack * std::pow(times, 0.36) * base)
        << times;
  }
}

// The levels above the cells add n / 100, which is small at these lengths.
TEST(SamplingGrowth, AnUpdateHardlyGrowsWithN) {
  const double base = SampledPair(1 << 17, 200).UpdateWork(100);
  for (int times = 2; times <= 8; times *= 2) {
    EXPECT_LE(SampledPair(times << 17, 200).UpdateWork(100),
              kScaleSlack * base + (times << 17) / 100.0)
        << times;
  }
}

// An edit rebuilds a few cells, which have 4,096 letters at these distances.
TEST(SamplingGrowth, AnUpdateGrowsUnderTheRootOfKWhileCellsAreMany) {
  const double base = SampledPair(1 << 20, 64).UpdateWork(100);
  for (int times = 2; times <= 16; times *= 2) {
    EXPECT_LE(SampledPair(1 << 20, 64 * times).UpdateWork(100),
              kScaleSlack * std::pow(times, 0.36) * base)
        << times;
  }
}

// At worst the whole tree is rebuilt, once for each share of k edits.
TEST(SamplingGrowth, AnUpdateFallsWithKOnceCellsAreFew) {
  const double base = SampledPair(1 << 16, 512).UpdateWork(600);
  for (int times = 2; times <= 16; times *= 2) {
    const double work = SampledPair(1 << 16, 512 * times).UpdateWork(600);
    EXPECT_GT(work, 0);
    EXPECT_LE(work, kScaleSlack * std::pow(times, -0.64) * base) << times;
  }
}

}  // namespace
}  // namespace stemma
