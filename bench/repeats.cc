// Updates of tracked pairs whose text repeats, so that they go by a band tree.
#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/update_trial.h"
#include "core/grammar/build.h"
#include "tests/support/grid.h"

namespace stemma {
namespace {

constexpr int64_t kBillion = 1'000'000'000;

Operation ReplaceByX(Random& random, int64_t /*index*/, int64_t length) {
  const int64_t at = random.Between(0, length - 2);
  return {Operation::Kind::kReplace, {at, at + random.Between(0, 2)}, 0, "x"};
}

Trial Edits(int64_t count, const std::string& name = "in the edited text") {
  return {
      .name = name, .editing = ReplaceByX, .edits = count, .fresh_samples = 2};
}

Timings RunSymbols(Store& store, const Children& texts, const Trial& trial) {
  return RunTrial(store, {.name = "other", .content = {texts.left}},
                  {.name = "head", .content = {texts.right}}, trial);
}

Timings RunGridCase(const GridCase& pair, const Trial& trial) {
  const auto store = Check(Store::Detached());
  return RunSymbols(*store, MakePair(store->grammar(), pair), trial);
}

// Prose, then as many letters of period 5, and both again, with edits all over.
Timings RunPartlyPeriodic(int64_t part, int64_t edits, const Trial& trial) {
  const auto store = Check(Store::Detached());
  Grammar& grammar = store->grammar();
  Random random(5);
  std::string text;
  for (int i = 0; i < 2; ++i) {
    text += Utf8(random.Text(kProse, part)) + Repeat("abcab", part / 5);
  }
  const Symbol other = grammar.Persist(grammar.Spell(text));
  Symbol head = other;
  for (int64_t i = 0; i < edits; ++i) {
    const int64_t at = random.Between(0, head.size.bytes - 2);
    head = Check(Splice(grammar, head,
                        {{at, at + random.Between(0, 2), grammar.Spell("x")}}));
  }
  return RunSymbols(*store, {other, grammar.Persist(head)}, trial);
}

void PrintRepeats(const std::string& pair, const Trial& trial,
                  const Timings& timings) {
  PrintRow({pair, std::to_string(timings.first_distance),
            absl::StrFormat("%d %s", trial.edits, trial.name),
            Duration(timings.fresh), Duration(timings.update),
            Ratio(timings.fresh / timings.update),
            Ratio(timings.slowest / timings.update),
            absl::StrFormat("%.1f KB", timings.bytes / 1000),
            Duration(timings.track)});
}

void BenchRepeatGains() {
  PrintTable("A fresh distance and an update at a random place, by their means",
             {"Pair, 2,000 edits apart", "Distance", "Edits", "Fresh", "Update",
              "Speed-up", "Slowest over mean", "Stored for each", "`track`"});
  const auto row = [](const std::string& name, GridText text, int64_t letters,
                      const Trial& trial) {
    PrintRepeats(name, trial, RunGridCase({text, letters, 2000}, trial));
  };
  Trial other = Edits(1000, "in the other text");
  other.edited = Edited::kOther;
  Trial weighted = Edits(300, "under costs 2,2,3");
  weighted.metric.costs = "2,2,3";
  Trial indel = Edits(300, "under indel costs");
  indel.metric.costs = "indel";
  for (const Trial& trial : {Edits(1000), other, weighted, indel}) {
    row("Period 5, 10^9 letters", GridText::kPeriod5, kBillion, trial);
  }
  row("Period 5, 10^6 letters", GridText::kPeriod5, 1'000'000, Edits(300));
  row("Period 80, 10^9 letters", GridText::kPeriod80, kBillion, Edits(300));
  row("Period 1,000, 10^9 letters", GridText::kPeriod1000, kBillion,
      Edits(200));
  for (const auto& [name, text] :
       {std::pair("Pasted passages", GridText::kBlocks),
        std::pair("A log", GridText::kLog),
        std::pair("A Fibonacci word", GridText::kFibonacci)}) {
    row(absl::StrFormat("%s, 10^9 letters", name), text, kBillion, Edits(40));
  }
  PrintRepeats("Half prose, half period 5, 10^7 letters", Edits(200),
               RunPartlyPeriodic(2'500'000, 2000, Edits(200)));
}

void BenchRepeatGrowth() {
  PrintTable(
      "The counted work of an update on period 5, by its mean over 100",
      {"Edits apart", "Letters", "Distance", "Work", "Over the row above"});
  double above = 0;
  for (const auto& [edits, digits, letters] :
       {std::tuple(200, 9, kBillion), std::tuple(2000, 9, kBillion),
        std::tuple(2000, 12, 1000 * kBillion)}) {
    // Each edit is undone by the next, so that the distance stays.
    Trial trial = Edits(100);
    trial.editing = [at = int64_t{0}](Random& random, int64_t index,
                                      int64_t length) mutable {
      if (index % 2 == 1) {
        return Operation{Operation::Kind::kDelete, {at, at + 1}};
      }
      at = random.Between(0, length);
      return Operation{Operation::Kind::kInsert, {}, at, "x"};
    };
    const Timings timings =
        RunGridCase({GridText::kPeriod5, letters, edits}, trial);
    PrintRow({std::to_string(edits), absl::StrFormat("10^%d", digits),
              std::to_string(timings.first_distance), Duration(timings.work),
              above == 0 ? "" : Ratio(timings.work / above)});
    above = timings.work;
  }
}

}  // namespace

void BenchRepeats(Workspace& /*workspace*/) {
  BenchRepeatGains();
  BenchRepeatGrowth();
}

}  // namespace stemma
