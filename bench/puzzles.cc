// The methods of a search for a nearly periodic pattern, side by side.
#include <algorithm>
#include <array>
#include <string>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "core/grammar/build.h"
#include "core/search/searcher.h"
#include "tests/support/memory_symbols.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

enum class PeriodKind { kRandom, kZeros };

struct PuzzleCase {
  PeriodKind kind = PeriodKind::kRandom;
  int64_t period = 0;
  int64_t length = 0;  // Of the pattern.
  int64_t limit = 0;
  int64_t pattern_edits = 0;
  int64_t text_edits = 0;  // In as many letters as the pattern has.
  bool pasted = false;     // To 10^12 letters.
};

// A pattern, and a text twice as long, that repeat one word but for some edits.
class PuzzleTexts {
 public:
  explicit PuzzleTexts(const PuzzleCase& spec) : limit_(spec.limit) {
    constexpr std::u32string_view kBases = U"acgt";
    Random random(2);
    const std::string word =
        spec.kind == PeriodKind::kZeros
            ? std::string(spec.period - 1, '0') + "\n"
            : Utf8(random.Text(kBases, spec.period - 1)) + "n";
    const auto nearly = [&](int64_t length, int64_t edits) {
      std::string text = Repeat(word, length / spec.period);
      for (int64_t i = 0; i < edits; ++i) {
        // A substitution, an insertion and a deletion in turn.
        text.replace(random.Between(0, std::ssize(text) - 1),
                     i % 3 == 1 ? 0 : 1,
                     Utf8(random.Text(U"xyz", i % 3 == 2 ? 0 : 1)));
      }
      return grammar_.Spell(text);
    };
    pattern_ = nearly(spec.length, spec.pattern_edits);
    text_ = nearly(2 * spec.length, 2 * spec.text_edits);
    if (spec.pasted) {
      text_ = Check(Power(grammar_, text_, 1'000'000'000'000, Unit::kChar));
    }
  }

  int64_t starts() const { return starts_; }

  // Every search must find as many starts as the first.
  double Seconds(Engine engine, SearchGoal goal = SearchGoal::kCosts,
                 Costs costs = Costs::kLevenshtein) {
    return Time([&] {
      const auto searcher = Check(
          Searcher::Make(&grammar_, pattern_,
                         {.costs = costs, .engine = engine, .max = limit_},
                         /*many_texts=*/false, goal));
      const int64_t starts = Check(searcher->Count(text_));
      Require(starts_ < 0 || starts == starts_, "the methods disagree");
      starts_ = starts;
    });
  }

 private:
  MemorySymbols store_;
  Grammar grammar_{&store_};
  Symbol pattern_;
  Symbol text_;
  int64_t limit_;
  int64_t starts_ = -1;
};

std::string DescribePuzzle(const PuzzleCase& spec) {
  return absl::StrFormat("%s %d; m = %d; %d + %d edits%s",
                         spec.kind == PeriodKind::kZeros ? "zeros" : "random",
                         spec.period, spec.length, spec.pattern_edits,
                         spec.text_edits, spec.pasted ? "; pasted" : "");
}

void BenchPeriodicMethods() {
  using enum PeriodKind;
  constexpr std::array<PuzzleCase, 14> kCases = {{
      {kRandom, 5, 100'000, 2, 1, 1, true},
      {kRandom, 3, 100'000, 20, 10, 10, true},
      {kRandom, 31, 100'000, 20, 15, 15, true},
      {kRandom, 3, 100'000, 200, 10, 10, true},
      {kRandom, 25, 5'000, 300, 100, 100},
      {kRandom, 25, 50'000, 300, 20, 20},
      {kRandom, 25, 1'000'000, 100, 70, 70},
      {kRandom, 1000, 1'000'000, 50, 15, 15},
      {kRandom, 3, 400'000, 200, 50, 50},
      {kRandom, 3, 1'000'000, 100, 90, 4},
      {kRandom, 3, 1'000'000, 300, 280, 4},
      {kRandom, 3, 2'000'000, 600, 580, 2},
      {kZeros, 30, 1'000'000, 30, 10, 10},
      {kZeros, 100, 1'000'000, 50, 20, 20},
  }};
  // The sweep's time is in proportion to m times n, so longer ones are left
  // out.
  constexpr int64_t kMostSwept = 50'000;
  PrintTable("Every start with its cost, by each method",
             {"Period, pattern, edits", "k", "Starts", "Sweep", "Wavefronts",
              "With marks", "With marks and the puzzle", "Default",
              "Default over the best", "Count alone"});
  for (const PuzzleCase& spec : kCases) {
    PuzzleTexts texts(spec);
    const bool swept = spec.length <= kMostSwept;
    const double unmarked = texts.Seconds(Engine::kWavefront);
    const double sweep = swept ? texts.Seconds(Engine::kBitParallel) : unmarked;
    const double marked = texts.Seconds(Engine::kGuided);
    const double puzzle = texts.Seconds(Engine::kHierarchy);
    const double chosen = texts.Seconds(Engine::kAuto);
    PrintRow({DescribePuzzle(spec), std::to_string(spec.limit),
              std::to_string(texts.starts()), swept ? Duration(sweep) : "",
              Duration(unmarked), Duration(marked), Duration(puzzle),
              Duration(chosen),
              Ratio(chosen / std::min({sweep, unmarked, marked, puzzle})),
              Duration(texts.Seconds(Engine::kAuto, SearchGoal::kPositions))});
  }
}

void BenchPeriodicIndels() {
  using enum PeriodKind;
  constexpr std::array<PuzzleCase, 3> kCases = {{
      {kRandom, 3, 100'000, 10, 3, 3},
      {kRandom, 31, 100'000, 20, 5, 5},
      {kRandom, 3, 100'000, 200, 40, 40},
  }};
  PrintTable("The same under indel costs",
             {"Period, pattern, edits", "k", "Starts", "Sweep",
              "Trimmed blocks", "Default", "Default over the best"});
  for (const PuzzleCase& spec : kCases) {
    PuzzleTexts texts(spec);
    const auto seconds = [&](Engine engine) {
      return texts.Seconds(engine, SearchGoal::kCosts, Costs::kIndel);
    };
    const double sweep = seconds(Engine::kBitParallel);
    const double trimmed = seconds(Engine::kGuided);
    const double chosen = seconds(Engine::kAuto);
    PrintRow({DescribePuzzle(spec), std::to_string(spec.limit),
              std::to_string(texts.starts()), Duration(sweep),
              Duration(trimmed), Duration(chosen),
              Ratio(chosen / std::min(sweep, trimmed))});
  }
}

}  // namespace

void BenchPuzzles(Workspace& /*workspace*/) {
  BenchPeriodicMethods();
  BenchPeriodicIndels();
}

}  // namespace stemma
