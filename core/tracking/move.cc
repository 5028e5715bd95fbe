#include "core/tracking/move.h"

#include <algorithm>

namespace stemma {
namespace {

// Moves windows along the changes of one side, and drops each that a change
// reaches into from outside. Returns how many changes lie in a core.
int64_t CarryWindows(const Changes& changes, int64_t Cell::*side,
                     const PathCosts& costs, std::vector<Window>& windows) {
  std::vector<Window> carried;
  auto change = changes.begin();
  int64_t growth = 0;
  int64_t in_cores = 0;
  for (Window& window : windows) {
    int64_t growth_before = growth;
    bool whole = change == changes.begin() ||
                 change[-1].end.from <= window.box.begin.*side;
    for (;
         change != changes.end() && change->begin.from <= window.box.end.*side;
         ++change) {
      growth += change->shift();
      if (Holds(window.box, side, change->begin.from, change->end.from)) {
        window.edited = true;
        window.distance =
            std::min(window.distance + costs.MostCost(*change), kNoLimit);
        in_cores +=
            Holds(window.core, side, change->begin.from, change->end.from) ? 1
                                                                           : 0;
      } else {
        whole &= change->end.from <= window.box.begin.*side;
        growth_before = growth;
      }
    }
    for (Box* box : {&window.box, &window.core}) {
      box->begin.*side += growth_before;
      box->end.*side += growth;
    }
    if (whole) carried.push_back(std::move(window));
  }
  windows = std::move(carried);
  return in_cores;
}

}  // namespace

void Move::Add(const TextEdit& edit, bool of_from,
               const std::array<int64_t, 2>& cursors, const PathCosts& costs) {
  int64_t Cell::*side = SideOf(of_from);
  const size_t index = of_from ? 0 : 1;
  const Box first = edit.changes.front();
  const bool alone = letters == 0;
  changes[index] = edit.changes;
  edits_from = alone ? std::optional(of_from) : std::nullopt;
  unchanged = edit.unchanged;
  travel = alone ? std::abs(first.begin.from - cursors[index]) +
                       edit.changes.back().end.to - first.begin.to
                 : kMaxBytes;
  for (const Box& change : edit.changes) {
    size.*side += change.shift();
    letters += change.MaxCost(Costs::kLevenshtein);
    upper = std::min(upper + costs.MostCost(change), kNoLimit);
  }
  in_cores &= CarryWindows(edit.changes, side, costs, windows) ==
              std::ssize(edit.changes);

  for (Window& window : windows) {
    if (!window.edited || window.moving == nullptr) continue;
    // A frontier survives edits of its own text only.
    if (window.moving->state().edits_from != edits_from) {
      window.moving.reset();
      continue;
    }
    window.moving->Forget(
        {std::max<int64_t>(0, unchanged.prefix - window.box.begin.*side),
         std::max<int64_t>(
             0, unchanged.suffix - size.*side + window.box.end.*side)});
  }
}

}  // namespace stemma
