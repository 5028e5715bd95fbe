// Distances that stay current under edits, as whole processes see them.
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "bench/measure.h"
#include "bench/peers.h"
#include "bench/workspace.h"
#include "tests/support/texts.h"
#include "versioning/history/edit.h"
#include "versioning/history/edit_script.h"
#include "versioning/text/input.h"
#include "versioning/text/json.h"

namespace stemma {
namespace {

using absl::StrFormat;

// Imports the first half of a trace, and writes the second as an edit script.
// Returns the version at the midpoint, and the operations after it.
std::pair<int64_t, int64_t> SplitTrace(Workspace& workspace,
                                       const std::string& name) {
  Json trace = Check(ParseJsonObject(
      Check(Gunzip(Check(ReadFile(workspace.Data(name + ".json.gz")))))));
  Json& transactions = trace["txns"];
  const auto middle = static_cast<int64_t>(transactions.size() / 2);
  std::string script;
  int64_t operations = 0;
  for (auto it = transactions.begin() + middle; it != transactions.end();
       ++it) {
    for (const Json& patch : (*it)["patches"]) {
      const int64_t at = patch[0];
      script += FormatOperation({Operation::Kind::kReplace,
                                 {at, at + patch[1].get<int64_t>()},
                                 0,
                                 patch[2]}) +
                "\n";
      ++operations;
    }
  }
  workspace.folder().Write(name + ".jsonl", script);
  transactions.erase(transactions.begin() + middle, transactions.end());
  trace.erase("endContent");
  workspace.Run(workspace.Stemma(name, {"import", "trace", "-", "--doc", "t"}),
                trace.dump());
  return {middle, operations};
}

void BenchTrace(Workspace& workspace, const std::string& name) {
  constexpr int64_t kSamples = 40;
  const auto [middle, operations] = SplitTrace(workspace, name);
  const Words edit = workspace.Stemma(
      "typed", {"edit", "t", name + ".jsonl", "--each", "--against", "head"});
  std::string printed;
  double ours = 1e9;
  for (int run = 0; run < 5; ++run) {
    workspace.folder().Shell("rm -rf typed; cp -r " + name + " typed; sync");
    ours = std::min(ours, TimeOnce([&] { printed = workspace.Run(edit); }) /
                              static_cast<double>(operations));
  }
  const std::vector<std::string> lines = absl::StrSplit(printed, '\n');
  const auto store = workspace.Open("typed");
  const std::string fixed = Spelling(*store, Find(*store, "t", middle));
  std::vector<PeerPair> pairs;
  for (int64_t sample = 0; sample < kSamples; ++sample) {
    const int64_t index = (2 * sample + 1) * operations / (2 * kSamples);
    const std::optional<PeerPair> pair =
        ForPeers(fixed, Spelling(*store, Find(*store, "t", middle + index + 1)),
                 std::stoll(lines[index].substr(lines[index].find('\t'))));
    Require(pair.has_value(), "too many distinct characters for the peers");
    pairs.push_back(*pair);
  }
  const double peer = TimePeers(pairs).best() / kSamples;
  PrintRow({StrFormat("`%s`", name), std::to_string(operations), Duration(ours),
            Duration(peer), Ratio(peer / ours)});
}

void BenchRandomEdits(Workspace& workspace) {
  workspace.Import("pci");
  const std::array<std::string, 2> stores = {"pci-tracked", "pci-untracked"};
  for (const std::string& store : stores) {
    workspace.Run({"cp", "-r", "pci", store});
    workspace.Run(workspace.Stemma(
        store, {"edit", "pci@619", "--doc", "d", "--delete", "0:0"}));
  }
  const double start = workspace.TimeProcess(
      workspace.Stemma(stores[0], {"track", "d", "--against", "pci@719"}));
  const int64_t length =
      Find(*workspace.Open("pci"), "pci", 619).content.length();
  const Words asked =
      workspace.Stemma(stores[0], {"distance", "d@head", "pci@719"});
  const Words afresh = workspace.Stemma(
      stores[1], {"distance", "d@head", "pci@719", "--no-cache"});
  Random random(1);
  std::array<std::vector<double>, 2> edits;
  std::array<std::vector<double>, 2> distances;
  std::array<std::vector<double>, 2> both;
  std::vector<double> shows;
  for (int run = 0; run < 101; ++run) {
    const int64_t at = random.Between(0, length - 1000);
    const Words edit = {
        "edit",      "d",
        "--replace", StrFormat("%d:%d", at, at + random.Between(0, 5)),
        "--text",    Utf8(random.Text(kProse, random.Between(1, 5)))};
    for (const size_t side : {0, 1}) {
      edits[side].push_back(
          workspace.TimeProcess(workspace.Stemma(stores[side], edit)));
      distances[side].push_back(
          workspace.TimeProcess(side == 0 ? asked : afresh));
      both[side].push_back(edits[side].back() + distances[side].back());
    }
    shows.push_back(
        workspace.TimeProcess(workspace.Stemma(stores[0], {"show", "d"})));
    Require(workspace.Run(asked) == workspace.Run(afresh),
            "the tracked distance");
  }
  PrintTable(StrFormat("`pci` 619 against 719, edited at 101 random places; "
                       "each command is a new process (`track` took %s)",
                       Duration(start)),
             {"Commands", "Tracked", "Untracked, `--no-cache`", "Speed-up"});
  const auto print = [](const std::string& name, double tracked,
                        double untracked) {
    PrintRow({name, Duration(tracked), Duration(untracked),
              Ratio(untracked / tracked)});
  };
  print("`distance` after the edit, median", Median(distances[0]),
        Median(distances[1]));
  print("The same with the time that tracking adds to `edit`, median",
        Median(both[0]) - Median(edits[1]), Median(distances[1]));
  print("`edit` and `distance` together, median", Median(both[0]),
        Median(both[1]));
  print("`edit` and `distance` together, mean", Mean(both[0]), Mean(both[1]));
  absl::PrintF("\nThe tracked `distance` takes %s the time of `show` (%s).\n",
               Ratio(Median(distances[0]) / Median(shows)),
               Duration(Median(shows)));
}

}  // namespace

void BenchTracking(Workspace& workspace) {
  PrintTable(
      "The second half of a trace, with the distance to its midpoint after "
      "each keystroke",
      {"Trace", "Keystrokes", "Stemma, versions stored",
       "Faster peer, 40 samples", "Speed-up"});
  BenchTrace(workspace, "seph-blog1");
  BenchTrace(workspace, "json-crdt-patch");
  BenchRandomEdits(workspace);
}

}  // namespace stemma
