#include "bench/classes.h"

#include <fstream>
#include <sstream>

namespace stemma {

std::vector<PairClass> ReadClasses(Workspace& workspace, bool chinese) {
  std::ifstream table(workspace.Data("distances.tsv"));
  std::vector<PairClass> classes;
  for (std::string line; std::getline(table, line);) {
    std::string history;
    std::string lag;
    Pair pair;
    if (!(std::istringstream(line) >> history >> lag >> pair.from >> pair.to >>
          pair.distance) ||
        (history == "zh") != chinese) {
      continue;
    }
    if (classes.empty() || classes.back().history != history ||
        classes.back().lag != lag) {
      classes.push_back({history, lag, {}});
      workspace.Import(history);
    }
    classes.back().pairs.push_back(pair);
  }
  return classes;
}

std::vector<PeerPair> PeerPairs(Store& store, const PairClass& group) {
  std::vector<PeerPair> pairs;
  for (const Pair& pair : group.pairs) {
    const std::optional<PeerPair> narrow = ForPeers(
        Spelling(store, Find(store, group.history, pair.from)),
        Spelling(store, Find(store, group.history, pair.to)), pair.distance);
    Require(narrow.has_value(), "too many distinct characters for the peers");
    pairs.push_back(*narrow);
  }
  return pairs;
}

double TimeClass(const Workspace& workspace, const PairClass& group,
                 const Setting& setting) {
  std::unique_ptr<Store> store = workspace.Open(group.history);
  double total = 0;
  for (const Pair& pair : group.pairs) {
    total += Least([&] {
      if (setting.fresh_store) store = workspace.Open(group.history);
      return TimeOnce([&] {
        Comparator comparator(store.get(), {.threads = setting.threads},
                              {.earlier = false}, setting.metric);
        const Text from = Find(*store, group.history, pair.from);
        const Text to = Find(*store, group.history, pair.to);
        const auto discard = [](const Operation&) { return absl::OkStatus(); };
        Require(Check(setting.script
                          ? comparator.Script(from, to, kNoLimit, discard)
                          : comparator.Distance(from, to)) == pair.distance,
                "Stemma disagrees");
      });
    });
  }
  return total;
}

}  // namespace stemma
