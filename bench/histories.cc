// The standard pairs of real histories, beside edlib and WFA2.
#include "absl/strings/str_format.h"
#include "bench/classes.h"
#include "core/base/utf8.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

// The same history with an English letter for each character beyond ASCII.
void WriteAsciiTwin(Workspace& workspace, const std::string& history,
                    const std::string& twin) {
  const auto store = workspace.Open(history);
  for (int64_t number = 1;
       number <= Check(FindDocument(*store, history)).versions; ++number) {
    std::vector<uint32_t> letters;
    AppendCodePoints(Spelling(*store, Find(*store, history, number)), letters);
    std::string text;
    for (const uint32_t letter : letters) {
      text += static_cast<char>(letter < 128 ? letter : 'a' + letter % 26);
    }
    workspace.Run(workspace.Stemma(twin, {"commit", "-", "--doc", twin}), text);
  }
  Require(Check(FindDocument(*workspace.Open(twin), twin)).versions ==
              Check(FindDocument(*store, history)).versions,
          "the twin history lost a version");
}

// A pair's band has as many cells as its longer text times its distance.
double BandCells(Store& store, const PairClass& group) {
  double cells = 0;
  for (const Pair& pair : group.pairs) {
    cells += static_cast<double>(
        pair.distance *
        std::max(Find(store, group.history, pair.from).content.length(),
                 Find(store, group.history, pair.to).content.length()));
  }
  return cells;
}

void BenchChinese(Workspace& workspace) {
  const std::vector<PairClass> classes =
      ReadClasses(workspace, /*chinese=*/true);
  WriteAsciiTwin(workspace, "zh", "twin");
  PrintTable(
      "Chinese, and the same history in English letters: picoseconds for a "
      "cell of the band",
      {"Class", "Chinese", "English letters", "Chinese over English"});
  for (const PairClass& group : classes) {
    PairClass twin{"twin", group.lag, group.pairs};
    const auto store = workspace.Open("twin");
    for (Pair& pair : twin.pairs) {
      pair.distance = Edlib({Spelling(*store, Find(*store, "twin", pair.from)),
                             Spelling(*store, Find(*store, "twin", pair.to))});
    }
    const double chinese = TimeClass(workspace, group, {}) /
                           BandCells(*workspace.Open("zh"), group);
    const double english =
        TimeClass(workspace, twin, {}) / BandCells(*store, twin);
    PrintRow({group.Name(), absl::StrFormat("%.2f", chinese * 1e12),
              absl::StrFormat("%.2f", english * 1e12),
              Ratio(chinese / english)});
  }
}

}  // namespace

void BenchHistories(Workspace& workspace) {
  const std::vector<PairClass> classes =
      ReadClasses(workspace, /*chinese=*/false);
  PrintTable(
      "Distances in real histories: mean time for a pair, and speed-up over "
      "the faster peer",
      {"History, lag", "edlib", "WFA2", "Stemma", "Speed-up", "One thread",
       "Freshly opened store"});
  std::array<std::vector<double>, 3> ratios;
  for (const PairClass& group : classes) {
    const PeerTimes peers =
        TimePeers(PeerPairs(*workspace.Open(group.history), group));
    const double ours = TimeClass(workspace, group, {});
    ratios[0].push_back(peers.best() / ours);
    ratios[1].push_back(peers.best() /
                        TimeClass(workspace, group, {.threads = 1}));
    ratios[2].push_back(peers.best() /
                        TimeClass(workspace, group, {.fresh_store = true}));
    PrintRow({group.Name(), group.PerPair(peers.edlib),
              peers.wfa ? group.PerPair(*peers.wfa) : "slower",
              group.PerPair(ours), Ratio(ratios[0].back()),
              Ratio(ratios[1].back()), Ratio(ratios[2].back())});
  }
  PrintRow({"Geometric mean", "", "", "", Ratio(GeometricMean(ratios[0])),
            Ratio(GeometricMean(ratios[1])), Ratio(GeometricMean(ratios[2]))});
  BenchChinese(workspace);
}

void BenchScripts(Workspace& workspace) {
  const std::vector<PairClass> classes =
      ReadClasses(workspace, /*chinese=*/false);
  PrintTable("Optimal edit scripts: mean time for a pair",
             {"History, lag", "edlib's path mode", "Stemma", "Speed-up",
              "Freshly opened store"});
  std::array<std::vector<double>, 2> ratios;
  for (const PairClass& group : classes) {
    const double edlib = TimeEdlib(
        PeerPairs(*workspace.Open(group.history), group), /*with_path=*/true);
    const double ours = TimeClass(workspace, group, {.script = true});
    ratios[0].push_back(edlib / ours);
    ratios[1].push_back(
        edlib /
        TimeClass(workspace, group, {.fresh_store = true, .script = true}));
    PrintRow({group.Name(), group.PerPair(edlib), group.PerPair(ours),
              Ratio(ratios[0].back()), Ratio(ratios[1].back())});
  }
  PrintRow({"Geometric mean", "", "", Ratio(GeometricMean(ratios[0])),
            Ratio(GeometricMean(ratios[1]))});
  absl::PrintF(
      "\n`diff pci@1 pci@719 --format edits` peaks at %.0f MB of memory.\n",
      workspace.PeakMegabytes(workspace.Stemma(
          "pci", {"diff", "pci@1", "pci@719", "--format", "edits"})));
}

}  // namespace stemma
