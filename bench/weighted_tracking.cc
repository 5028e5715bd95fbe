// Weighted distances from what is stored: tracked pairs, and the index.
#include "absl/strings/str_format.h"
#include "bench/classes.h"
#include "bench/measure.h"
#include "storage/local_store.h"
#include "tests/support/texts.h"
#include "versioning/compare/tracking.h"
#include "versioning/history/commit.h"
#include "versioning/history/edit.h"

namespace stemma {
namespace {

using absl::StrFormat;

Operation RandomReplacement(Random& random, int64_t length, int64_t most,
                            std::u32string_view alphabet) {
  const int64_t at = random.Between(0, length - 1000);
  return {Operation::Kind::kReplace,
          {at, at + random.Between(0, most)},
          0,
          Utf8(random.Text(alphabet, random.Between(1, most)))};
}

Text Apply(Store& store, const std::string& parent,
           const std::vector<Operation>& operations) {
  Lineage lineage = Check(Lineage::From(store, Check(Resolve(store, parent))));
  Check(Edit(store, lineage, operations, {}, false,
             [] { return absl::OkStatus(); }));
  return lineage.tip().AsText();
}

// Each time is that of the edit and the distance together.
void BenchTrackedClass(Workspace& workspace, const PairClass& group,
                       const Metric& metric) {
  constexpr int kEdits = 60;
  const DistanceOptions options{.threads = DefaultThreads()};
  std::array<std::vector<double>, 2> times;
  Random random(1);
  for (const Pair& pair : group.pairs) {
    const auto store = workspace.Open(group.history);
    const Text fixed = Find(*store, group.history, pair.from);
    Text head = Find(*store, group.history, pair.to);
    Comparator tracked(store.get(), options, {}, metric);
    Check(tracked.Follow(fixed, head, {.prepare = true}));
    for (int edit = 0; edit < kEdits; ++edit) {
      const Operation operation =
          RandomReplacement(random, head.content.length(), 5, kProse);
      const double editing =
          TimeOnce([&] { head = Apply(*store, head.name, {operation}); });
      int64_t distance = 0;
      times[0].push_back(editing + TimeOnce([&] {
                           distance = Check(
                               tracked.Follow(fixed, head, {.prepare = true}));
                         }));
      times[1].push_back(editing + TimeOnce([&] {
                           Require(
                               Check(Comparator(store.get(), options,
                                                {.earlier = false}, metric)
                                         .Distance(fixed, head)) == distance,
                               "the tracked distance");
                         }));
    }
  }
  for (const auto& [name, average] : kAverages) {
    PrintRow({StrFormat("%s, in one process, %s", group.Name(), name),
              Duration(average(times[0])), Duration(average(times[1])),
              Ratio(average(times[1]) / average(times[0]))});
  }
}

void BenchTrackedCommands(Workspace& workspace, const PairClass& group) {
  constexpr int kEdits = 15;
  const std::array<std::string, 2> stores = {"tracked", "untracked"};
  std::array<std::vector<double>, 2> distances;
  std::array<std::vector<double>, 2> both;
  Random random(1);
  for (const Pair& pair : group.pairs) {
    const std::string fixed = StrFormat("%s@%d", group.history, pair.from);
    for (const std::string& store : stores) {
      workspace.Run({"rm", "-rf", store});
      workspace.Run({"cp", "-r", group.history, store});
      workspace.Run(workspace.Stemma(
          store, {"edit", StrFormat("%s@%d", group.history, pair.to), "--doc",
                  "d", "--delete", "0:0"}));
    }
    workspace.Run(workspace.Stemma(
        stores[0], {"track", "d", "--against", fixed, "--costs", "2,2,3"}));
    const int64_t length =
        Find(*workspace.Open(stores[0]), "d", 1).content.length();
    for (int edit = 0; edit < kEdits; ++edit) {
      const Operation change = RandomReplacement(random, length, 5, kProse);
      for (const size_t side : {0, 1}) {
        const double editing = workspace.TimeProcess(workspace.Stemma(
            stores[side],
            {"edit", "d", "--replace",
             StrFormat("%d:%d", change.range.begin, *change.range.end),
             "--text", change.text}));
        Words ask = {"distance", fixed, "d@head", "--costs", "2,2,3"};
        if (side == 1) ask.emplace_back("--no-cache");
        distances[side].push_back(
            workspace.TimeProcess(workspace.Stemma(stores[side], ask)));
        both[side].push_back(editing + distances[side].back());
      }
    }
  }
  for (const auto& [name, times] :
       {std::pair("`distance` alone", &distances),
        std::pair("`edit` and `distance`", &both)}) {
    const double tracked = Median((*times)[0]);
    const double afresh = Median((*times)[1]);
    PrintRow({StrFormat("%s, %s as processes, median", group.Name(), name),
              Duration(tracked), Duration(afresh), Ratio(afresh / tracked)});
  }
}

// Every query opens the store anew, as a command does, or all share one.
void BenchIndexOf(Workspace& workspace, const std::string& name,
                  const std::string& text) {
  constexpr int64_t kVersions = 200;
  constexpr int64_t kMax = 70;
  const Metric metric = Check(Metric::Parse({"1.31,1.29,1.37"}));
  const DistanceOptions options{.threads = DefaultThreads()};
  const StoreOptions folder{LocalDatabase(workspace.folder().path() / "index")};
  const auto update = [&](absl::FunctionRef<void(Store&)> change) {
    Check(Store::Update(folder, Access::kCreate, [&](Store& store) {
      change(store);
      return absl::OkStatus();
    }));
  };
  workspace.Run({"rm", "-rf", "index"});
  workspace.Run(workspace.Stemma("index", {"commit", "-", "--doc", "d"}), text);
  Random random(1);
  update([&](Store& store) {
    for (int64_t version = 0; version < kVersions; ++version) {
      std::vector<Operation> edits(random.Between(25, 50));
      for (Operation& edit : edits) {
        edit = RandomReplacement(random, std::ssize(text), 1, U"abc");
      }
      Apply(store, "d@1", edits);
    }
  });
  std::vector<int64_t> distances(kVersions, -1);
  const auto ask_all = [&](bool earlier, bool reopen) {
    auto store = workspace.Open("index");
    double total = 0;
    for (int64_t version = 0; version < kVersions; ++version) {
      if (reopen) store = workspace.Open("index");
      total += TimeOnce([&] {
        const int64_t distance = *Check(
            Comparator(store.get(), options, {earlier}, metric)
                .Distance(Find(*store, "d", 1), Find(*store, "d", version + 2),
                          metric.ValueOf({kMax, 0})));
        const int64_t before = std::exchange(distances[version], distance);
        Require(before < 0 || before == distance, "the index disagrees");
      });
    }
    return total / kVersions;
  };
  const double afresh = ask_all(/*earlier=*/false, /*reopen=*/false);
  for (const double effort : {1.0, 0.5, 0.0}) {
    update([](Store& store) { Check(store.alignments().Clear()); });
    const double building = TimeOnce([&] {
      update([&](Store& store) {
        Comparator comparator(&store, options, {}, metric);
        Check(TrackIndex(comparator, "d@1", {kMax, 0}, effort));
      });
    });
    const double indexed = ask_all(/*earlier=*/true, /*reopen=*/false);
    PrintRow({name, Duration(afresh), StrFormat("%g", effort),
              Duration(building),
              StrFormat("%.1f MB",
                        static_cast<double>(
                            workspace.Open("index")->alignments().bytes()) /
                            1e6),
              Duration(indexed), Ratio(afresh / indexed),
              indexed < afresh
                  ? StrFormat("%.0f", std::ceil(building / (afresh - indexed)))
                  : "never",
              Duration(ask_all(/*earlier=*/true, /*reopen=*/true))});
  }
}

}  // namespace

void BenchWeightedTracking(Workspace& workspace) {
  PrintTable("Costs 2,2,3: an edit at a random place, then the distance",
             {"Pairs", "Tracked", "Afresh", "Speed-up"});
  for (const PairClass& group : ReadClasses(workspace, /*chinese=*/false)) {
    if (group.lag != "10") continue;
    BenchTrackedClass(workspace, group, Check(Metric::Parse({"2,2,3"})));
    BenchTrackedCommands(workspace, group);
  }
}

void BenchIndex(Workspace& workspace) {
  constexpr int64_t kLength = 1'000'000;
  Random random(1);
  std::string shuffled;
  while (std::ssize(shuffled) < kLength) {
    shuffled += random.Pick({"abcabcabcab", "abcabcabcabcab"});
  }
  PrintTable(
      "Costs 1.31,1.29,1.37: 200 versions, each 25 to 50 edits from one text "
      "of 1 MB; mean time for a version",
      {"Text", "Static", "Effort", "Preparation", "Stored", "With the index",
       "Speed-up", "Break-even", "Index, store opened anew"});
  BenchIndexOf(workspace, "Two blocks in random order", shuffled);
  BenchIndexOf(workspace, "Periodic", Repeat("abcabcb", kLength / 7));
}

}  // namespace stemma
