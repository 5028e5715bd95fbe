// Updates of a tracked pair in one process, beside our own fresh distance.
#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/update_trial.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"
#include "versioning/text/json.h"

namespace stemma {
namespace {

using absl::StrFormat;
using Kind = Operation::Kind;

Editing Replacing(int64_t letters, std::u32string_view alphabet = kProse) {
  return [=](Random& random, int64_t, int64_t length) {
    const int64_t at = random.Between(0, length - letters);
    return Operation{Kind::kReplace,
                     {at, at + letters},
                     0,
                     Utf8(random.Text(alphabet, letters))};
  };
}

Editing Bulk(Kind kind, int64_t letters) {
  return [=](Random& random, int64_t, int64_t length) {
    const int64_t begin = random.Between(0, length - letters);
    int64_t at = random.Between(0, length - letters);
    if (at > begin) at += letters;
    return Operation{kind, {begin, begin + letters}, at};
  };
}

Operation InsertWord(Random& random, int64_t /*index*/, int64_t length) {
  return {Kind::kInsert,
          {},
          random.Between(0, length),
          " " + Utf8(random.Text(kProse.substr(0, 26), 6)) + " "};
}

// Types at a third of the text, or by turns there and at two thirds.
Editing Typing(bool by_turns) {
  return [=](Random& random, int64_t index, int64_t length) {
    const int64_t typed = by_turns ? index / 2 : index;
    const int64_t thirds = by_turns && index % 2 == 1 ? 2 : 1;
    return Operation{Kind::kInsert,
                     {},
                     (length - typed) * thirds / 3 + typed,
                     Utf8(random.Text(kProse, 1))};
  };
}

Timings RunHistory(Workspace& workspace, const std::string& history,
                   int64_t head, int64_t other, const Trial& trial) {
  workspace.Import(history);
  const auto store = workspace.Open(history);
  return RunTrial(*store, Find(*store, history, other),
                  Find(*store, history, head), trial);
}

Timings RunTexts(const std::u32string& other, const std::u32string& head,
                 const Trial& trial) {
  const auto store = Check(Store::Detached());
  Text first = SpellText(store->grammar(), "other", {Utf8(other)});
  first.content.root = store->grammar().Persist(first.content.root);
  return RunTrial(*store, first,
                  SpellText(store->grammar(), "head", {Utf8(head)}), trial);
}

void PrintHeading(const std::string& title) {
  PrintTable(title, {"Pair", "Edits", "Fresh", "Update", "Speed-up",
                     "Stored for each", "`track`"});
}

void Print(const std::string& pair, const Trial& trial,
           const Timings& timings) {
  PrintRow({pair, StrFormat("%d × %s", trial.edits, trial.name),
            Duration(timings.fresh), Duration(timings.update),
            Ratio(timings.fresh / timings.update),
            StrFormat("%.1f KB", timings.bytes / 1000),
            Duration(timings.track)});
}

void PrintHistory(Workspace& workspace, const std::string& history,
                  int64_t head, int64_t other,
                  const std::vector<Trial>& trials) {
  for (const Trial& trial : trials) {
    Print(StrFormat("`%s` %d and %d", history, head, other), trial,
          RunHistory(workspace, history, head, other, trial));
  }
}

std::vector<Trial> BulkTrials(int64_t letters) {
  return {{StrFormat("paste %d", letters), Bulk(Kind::kCopy, letters)},
          {StrFormat("move %d", letters), Bulk(Kind::kMove, letters)},
          {StrFormat("delete %d", letters), Bulk(Kind::kDelete, letters)}};
}

// One letter in ten is replaced, deleted or followed by another.
std::u32string Noisy(Random& random, const std::u32string& text,
                     std::u32string_view alphabet) {
  std::u32string noisy;
  for (const char32_t letter : text) {
    const int64_t kind = random.Between(0, 29);
    if (kind > 1) noisy += letter;
    if (kind == 1 || kind == 2) noisy += random.Text(alphabet, 1);
  }
  return noisy;
}

void BenchGains(Workspace& workspace) {
  PrintHeading("A fresh distance and an update, by their means");
  PrintHistory(workspace, "pci", 619, 719, BulkTrials(3000));
  PrintHistory(workspace, "pci", 619, 719,
               {{"paste 3000, in the other text",
                 Bulk(Kind::kCopy, 3000),
                 20,
                 {},
                 Edited::kOther},
                {"paste 3000, costs 2,2,3",
                 Bulk(Kind::kCopy, 3000),
                 20,
                 {.costs = "2,2,3"}},
                {"one word, by word", InsertWord, 1000, {.unit = "word"}},
                {"one letter", Replacing(1), 1000},
                {"paste 3000", Bulk(Kind::kCopy, 3000), 100}});
  PrintHistory(workspace, "spec", 328, 428, BulkTrials(1000));
  PrintHistory(workspace, "zh", 46, 56,
               {{"paste 300", Bulk(Kind::kCopy, 300)}});
  Random random(3);
  const std::u32string dna = random.Text(U"ACGT", 1'000'000);
  const Trial letters{"one letter", Replacing(1, U"ACGT"), 1000};
  Print("1 MB of DNA, 10% noise", letters,
        RunTexts(dna, Noisy(random, dna, U"ACGT"), letters));
}

void BenchHardCases(Workspace& workspace) {
  PrintHeading(
      "Where floors certify little, or a fresh distance is already quick");
  const Trial letter{"one letter", Replacing(1), 200};
  const Trial paste{"paste 1000", Bulk(Kind::kCopy, 1000)};
  PrintHistory(workspace, "spec", 1, 428,
               {letter, paste, {"move 30000", Bulk(Kind::kMove, 30'000)}});
  PrintHistory(workspace, "pci", 718, 719, {letter, paste});
  Random random(4);
  const std::u32string prose = random.Text(kProse, 100'000);
  const std::u32string periodic = Bytes(Repeat("abcab", 200'000));
  const std::vector<std::tuple<std::string, std::u32string, std::u32string>>
      pairs = {{"Unrelated, 100 KB", prose, random.Text(kProse, 100'000)},
               {"Period 5, 1 MB, 2,000 edits", periodic,
                random.Mutate(periodic, U"xy", 2000, 1)}};
  for (const auto& [name, other, head] : pairs) {
    for (const Trial& trial : {letter, paste}) {
      Print(name, trial, RunTexts(other, head, trial));
    }
  }
}

// Random text, against the same with evenly spread blocks rewritten.
Timings RunBlocks(int64_t length, int64_t blocks, int64_t block,
                  const Trial& trial) {
  Random random(2);
  const std::u32string other = random.Text(kProse, length);
  std::u32string head = other;
  for (int64_t i = 0; i < blocks; ++i) {
    head.replace(length / blocks * i + (length / blocks - block) / 2, block,
                 random.Text(kProse, block));
  }
  return RunTexts(other, head, trial);
}

void BenchUpdateGrowth(Workspace& workspace) {
  PrintTable(
      "The mean of 1,000 updates, from 1 MB with 50 rewritten blocks of 200 "
      "characters",
      {"Edits", "At first", "Blocks 10 times as long", "10 times the blocks",
       "10 times the length"});
  const Trial typing{"Typing", Typing(false), 1000,
                     {},       Edited::kHead, /*saved=*/false};
  for (const Trial& trial : {Trial{"One letter, at random places",
                                   Replacing(1),
                                   1000,
                                   {},
                                   Edited::kHead,
                                   false},
                             typing}) {
    const double base = RunBlocks(1'000'000, 50, 200, trial).update;
    PrintRow({trial.name, Duration(base),
              Ratio(RunBlocks(1'000'000, 50, 2000, trial).update / base),
              Ratio(RunBlocks(1'000'000, 500, 200, trial).update / base),
              Ratio(RunBlocks(10'000'000, 50, 200, trial).update / base)});
  }
  PrintTable("The mean of 1,000 keystrokes",
             {"Pair", "In one text", "By turns in both", "Ratio"});
  const Trial by_turns{"", Typing(true),     1000,
                       {}, Edited::kByTurns, /*saved=*/false};
  for (const auto& [history, head, other] :
       {std::tuple("pci", 619, 719), std::tuple("spec", 328, 428)}) {
    const double one =
        RunHistory(workspace, history, head, other, typing).update;
    const double both =
        RunHistory(workspace, history, head, other, by_turns).update;
    PrintRow({StrFormat("`%s` %d and %d", history, head, other), Duration(one),
              Duration(both), Ratio(both / one)});
  }
}

}  // namespace

void BenchUpdates(Workspace& workspace) {
  BenchGains(workspace);
  BenchHardCases(workspace);
  BenchUpdateGrowth(workspace);
}

void BenchLogs(Workspace& workspace) {
  PrintTable(
      "`log --against head`, a whole process, beside each pair afresh in an "
      "open store",
      {"History", "Versions", "`log`", "Afresh", "Speed-up"});
  for (const std::string history : {"zh", "spec", "pci"}) {
    workspace.Import(history);
    std::string printed;
    const double log = TimeOnce([&] {
      printed = workspace.Run(workspace.Stemma(
          history, {"log", history, "--against", "head", "--json"}));
    });
    const Json versions = Check(ParseJsonObject(printed))["versions"];
    const auto store = workspace.Open(history);
    const Text head = Find(*store, history, std::ssize(versions));
    double afresh = 0;
    for (const Json& version : versions) {
      const Text text = Find(*store, history, version["version"]);
      Comparator fresh(store.get(), {.threads = DefaultThreads()},
                       {.earlier = false});
      afresh += TimeOnce([&] {
        Require(Check(fresh.Distance(head, text)) ==
                    version["distance"].get<int64_t>(),
                "the log");
      });
    }
    PrintRow({StrFormat("`%s`", history), std::to_string(versions.size()),
              Duration(log), Duration(afresh), Ratio(afresh / log)});
  }
}

}  // namespace stemma
