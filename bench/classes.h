// The standard pairs of the real histories.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/peers.h"
#include "bench/workspace.h"

namespace stemma {

struct Pair {
  int64_t from = 0;
  int64_t to = 0;
  int64_t distance = 0;
};

struct PairClass {
  std::string history;
  std::string lag;
  std::vector<Pair> pairs;

  std::string Name() const { return absl::StrFormat("`%s`, %s", history, lag); }
  std::string PerPair(double total) const {
    return Duration(total / static_cast<double>(pairs.size()));
  }
};

// Imports the histories too.
std::vector<PairClass> ReadClasses(Workspace& workspace, bool chinese);

std::vector<PeerPair> PeerPairs(Store& store, const PairClass& group);

struct Setting {
  int threads = DefaultThreads();
  // Opened anew for each run, before the clock starts.
  bool fresh_store = false;
  bool script = false;
  Metric metric;
};

// Total seconds. No run keeps an alignment or a distance for the next.
double TimeClass(const Workspace& workspace, const PairClass& group,
                 const Setting& setting);

}  // namespace stemma
