// A run of updates of one tracked pair, beside our own fresh distance.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "bench/workspace.h"
#include "tests/support/texts.h"
#include "versioning/history/operation.h"

namespace stemma {

// Makes edit number `index` of a text of this length.
using Editing =
    std::function<Operation(Random&, int64_t index, int64_t length)>;

enum class Edited { kHead, kOther, kByTurns };

struct Trial {
  std::string name;
  Editing editing;
  int64_t edits = 20;
  MetricSpec metric = {};
  Edited edited = Edited::kHead;
  bool saved = true;  // Whether an update also makes its records.
  int64_t fresh_samples = 20;
};

struct Timings {
  int64_t first_distance = 0;
  double track = 0;
  double update = 0;  // Means.
  double fresh = 0;
  double bytes = 0;
  double work = 0;  // Counted, and given in seconds.
  double slowest = 0;
};

// Tracks `head` against `other`, and edits. Nothing reaches the disk.
Timings RunTrial(Store& store, const Text& other, const Text& head,
                 const Trial& trial);

}  // namespace stemma
