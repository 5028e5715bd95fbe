#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/tracking/frontier.h"
#include "core/tracking/letter_source.h"
#include "core/tracking/path_costs.h"
#include "core/tracking/records.h"

namespace stemma {

// An open window in memory.
struct Window : OpenWindow {
  std::shared_ptr<Frontier> moving;  // Has the current state of `frontier`.
  bool edited = false;               // Then `distance` is only an upper bound.
};

// A tracker's way from one pair to the next, before it has chosen how to go.
struct Move {
  Children texts;
  Cell size;
  std::array<Changes, 2> changes;  // Of the first text, and of the second.
  std::vector<Window> windows;     // Those that the changes leave whole.
  int64_t upper = 0;               // A bound on the new distance.
  int64_t letters = 0;             // Edited, in all.
  bool in_cores = true;            // Whether they all lie in windows' cores.
  // If only one text is edited: which, what stays of it, and how far the
  // cursor has gone since its last edit.
  std::optional<bool> edits_from;
  CommonEnds unchanged;
  int64_t travel = kMaxBytes;
  BandLink band;  // The band tree, once it has followed the changes.

  // Takes in an edit of the first text or the second, and moves the windows
  // along. `cursors` are where the last edit of each text ended.
  // Requires: at least one change.
  void Add(const TextEdit& edit, bool of_from,
           const std::array<int64_t, 2>& cursors, const PathCosts& costs);
};

inline int64_t Cell::*SideOf(bool from) {
  return from ? &Cell::from : &Cell::to;
}

// Whether one side of `box` holds positions `begin` to `end`.
inline bool Holds(const Box& box, int64_t Cell::*side, int64_t begin,
                  int64_t end) {
  return box.begin.*side <= begin && end <= box.end.*side;
}

}  // namespace stemma
