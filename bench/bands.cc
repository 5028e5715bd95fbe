// Band matrices under costs that differ by letter: how their time grows.
#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "core/plan/distance.h"
#include "core/weighted/many_sources.h"
#include "core/weighted/phrase_matrices.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/repetitive.h"

namespace stemma {
namespace {

struct BandInput {
  std::string name;
  Repetition repetition;
  int64_t length;
  int64_t most_letters = 1;
};

// The time of one way to a distance, which must equal any found before.
class BandRace {
 public:
  BandRace(const BandInput& input, int64_t edits) {
    Random random(1);
    texts_ = EditBoth(grammar_,
                      RepetitiveText(grammar_, input.repetition, input.length),
                      edits, random, input.most_letters);
  }

  int64_t distance() const { return *distance_; }

  double Bands(const WeightedTuning& tuning = {}) {
    DistanceOptions options{.weights = &weights_};
    options.tuning.weighted = tuning;
    return TimeOnce(
        [&] { Record(SolveByBands(grammar_, texts_, options).distance); });
  }

  // It is told the distance, so that it sweeps one band only.
  double PlainSweep() {
    DistanceOptions options{.weights = &weights_};
    options.engine = Engine::kBitParallel;
    options.max = *distance_;
    return TimeOnce([&] {
      Record(
          Check(Distance(grammar_, texts_.from, texts_.to, options)).distance);
    });
  }

 private:
  void Record(std::optional<int64_t> distance) {
    Require(distance && distance_.value_or(*distance) == *distance,
            "the distance by band matrices");
    distance_ = distance;
  }

  MemorySymbols store_;
  Grammar grammar_{&store_};
  Weights weights_{CostsByLetter(100)};
  EditedTexts texts_;
  std::optional<int64_t> distance_;
};

// The time, and its ratio to the `last` one, which it replaces.
std::string WithGrowth(double seconds, double& last) {
  const double before = std::exchange(last, seconds);
  return before == 0 ? Duration(seconds)
                     : absl::StrFormat("%s (%s)", Duration(seconds),
                                       Ratio(seconds / before));
}

void BenchBandsByEdits() {
  PrintTable("Costs from 100 to 200 by letter, edits in both texts, one thread",
             {"Text", "Letters", "Edits", "Distance", "Band matrices (growth)",
              "Plain sweep"});
  for (const BandInput& input :
       {BandInput{"Period 5, typed", Repetition::kTyped, 10'000'000},
        BandInput{"Period 5", Repetition::kPeriodic, 1'000'000'000'000},
        BandInput{"Block of 5,000", Repetition::kPasted, 1'000'000'000'000},
        BandInput{"Fibonacci", Repetition::kFibonacci, 10'000'000},
        BandInput{"Fibonacci", Repetition::kFibonacci, 1'000'000'000'000}}) {
    double last = 0;
    for (const int64_t edits : {200, 400, 800, 1600}) {
      BandRace race(input, edits);
      const double seconds = race.Bands();
      PrintRow({input.name,
                absl::StrFormat("%.0e", static_cast<double>(input.length)),
                std::to_string(edits), std::to_string(race.distance()),
                WithGrowth(seconds, last),
                input.length > Tuning().max_letters
                    ? "too long"
                    : Duration(race.PlainSweep())});
    }
  }
}

void BenchWideBands() {
  PrintTable("Period 5, 10^12 letters, 200 edits of many letters each",
             {"Most letters", "Distance", "Tiles of phrases (growth)",
              "Plain sweep around each edit (growth)"});
  std::array<double, 2> last{};
  for (const int64_t letters : {50, 100, 200}) {
    BandRace race({"", Repetition::kPeriodic, 1'000'000'000'000, letters}, 200);
    const double tiles = race.Bands();
    const double sweeps = race.Bands({.pushed_letters = 1 << 30});
    PrintRow({std::to_string(letters), std::to_string(race.distance()),
              WithGrowth(tiles, last[0]), WithGrowth(sweeps, last[1])});
  }
}

void BenchBandPreparation() {
  constexpr int64_t kRows = 1024;
  PrintTable("The band matrix of 1,024 rows of random text; time for a row",
             {"Radius", "Default (growth)", "Many sources alone (growth)",
              "Speed-up"});
  const Weights weights(CostsByLetter(100));
  const DistanceOptions options{.weights = &weights};
  std::array<double, 2> last{};
  for (int64_t radius = 128; radius <= 8192; radius *= 2) {
    const std::string text = Utf8(Random(1).Text(U"abcx", kRows + 2 * radius));
    const WeightedLetters letters(
        ToLetters(text.substr(radius, kRows), text, Unit::kByte), &weights);
    RunContext ctx(&options);
    const double halved =
        TimeOnce([&] { Check(PhraseMatrices(&ctx).Band(letters)); });
    const double swept = TimeOnce([&] { Check(BandBySources(letters, ctx)); });
    PrintRow({std::to_string(radius), WithGrowth(halved / kRows, last[0]),
              WithGrowth(swept / kRows, last[1]), Ratio(swept / halved)});
  }
}

}  // namespace

void BenchBands(Workspace& /*workspace*/) {
  BenchBandsByEdits();
  BenchWideBands();
  BenchBandPreparation();
}

}  // namespace stemma
