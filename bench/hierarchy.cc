// Boundary matrices: pasted text, and many questions about fragments.
#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/peers.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"

namespace stemma {
namespace {

using absl::StrFormat;

void BenchPasted(Workspace& workspace, int64_t length, bool pasted,
                 const std::string& costs = "1,1,1") {
  Random random(1);
  const std::string store = StrFormat("pasted-%d-%d-%s", length, pasted, costs);
  for (const std::string name : {"a", "b"}) {
    workspace.Run(workspace.Stemma(store, {"commit", "-", "--doc", name}),
                  Utf8(random.Text(U"abcdefghijklmnopqrstuvwxyz     \n",
                                   pasted ? 1000 : length)));
    if (!pasted) continue;
    workspace.Run(workspace.Stemma(
        store, {"edit", name, "--copy", "0:1000", "--at", "1000", "--length",
                std::to_string(length - 1000)}));
  }
  std::set<std::string> answers;
  const auto time = [&](const std::string& engine) {
    return TimeOnce([&] {
      answers.insert(workspace.Run(
          workspace.Stemma(store, {"distance", "a@head", "b@head", "--engine",
                                   engine, "--costs", costs})));
    });
  };
  const double kernel = time("bitparallel");
  const double hierarchy = time("hierarchy");
  const double planned = time("auto");
  Require(answers.size() == 1, "the engines disagree");
  PrintRow({StrFormat("%s, %d characters%s",
                      pasted ? "A block of 1,000 pasted" : "No repeats", length,
                      costs == "1,1,1" ? "" : ", costs " + costs),
            Duration(kernel), Duration(hierarchy), Ratio(kernel / hierarchy),
            Duration(planned)});
}

void BenchSemiLocal(Workspace& workspace) {
  constexpr int64_t kLength = 50'000;
  workspace.Import("spec");
  Random random(2);
  std::vector<Range> ranges(1000);
  for (Range& range : ranges) {
    const int64_t a = random.Between(0, kLength);
    const int64_t b = random.Between(0, kLength);
    range = {std::min(a, b), std::max(a, b)};
  }
  const auto source = workspace.Open("spec");
  const std::optional<PeerPair> texts =
      ForPeers(Spelling(*source, Find(*source, "spec", 428)),
               Spelling(*source, Find(*source, "spec", 328)), 0);
  Require(texts.has_value(), "too many distinct characters for the peers");
  std::vector<int64_t> expected;
  const double edlib = TimeOnce([&] {
    for (const Range& range : ranges) {
      expected.push_back(
          Edlib({texts->from.substr(0, kLength),
                 texts->to.substr(range.begin, *range.end - range.begin)}));
    }
  });
  PrintTable(
      "`spec` 428, characters 0 to 50,000, against 1,000 random fragments of "
      "that range of 328",
      {"Engine", "Stemma, building included", "edlib", "Speed-up"});
  for (const auto& [name, engine] : {std::pair{"hierarchy", Engine::kHierarchy},
                                     {"auto", Engine::kAuto},
                                     {"bitparallel", Engine::kBitParallel}}) {
    const auto store = workspace.Open("spec");
    Comparator comparator(store.get(),
                          {.engine = engine, .threads = DefaultThreads()});
    Text whole = Find(*store, "spec", 428);
    Text part = Find(*store, "spec", 328);
    whole.fragment = {0, kLength};
    const double ours = TimeOnce([&] {
      for (size_t i = 0; i < ranges.size(); ++i) {
        part.fragment = ranges[i];
        Require(Check(comparator.Distance(whole, part)) == expected[i],
                "a semi-local distance");
      }
    });
    PrintRow({StrFormat("`%s`", name), Duration(ours), Duration(edlib),
              Ratio(edlib / ours)});
  }
}

}  // namespace

void BenchHierarchy(Workspace& workspace) {
  PrintTable(
      "Two unrelated texts, whole process",
      {"Texts", "Vector kernel", "Hierarchy", "Speed-up", "Planner's choice"});
  BenchPasted(workspace, 100'000, /*pasted=*/false);
  for (const int64_t length : {100'000, 1'000'000, 4'000'000}) {
    BenchPasted(workspace, length, /*pasted=*/true);
  }
  for (const int64_t length : {100'000, 1'000'000}) {
    BenchPasted(workspace, length, /*pasted=*/true, "2,2,3");
  }
  BenchSemiLocal(workspace);
}

}  // namespace stemma
