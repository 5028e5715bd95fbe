// The two changes that an update makes to a path. First it bends the path
// around each edit, so that it crosses the new table, though not optimally.
// Then it puts optimal alignments into the windows.
#pragma once

#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/tracking/path.h"

namespace stemma {

// Follows `changes` from the old text of one side to its new text. Each becomes
// a pending change in a block that is marked as edited, and every match that
// survives is kept. Edits of the rows wear their block's floors. Edits of the
// columns become debts in `state`, of which at most `most_debts` are kept
// apart. Errors: those of Path. Cost: O(log n) for each change.
absl::Status FollowEdits(const Changes& changes, bool of_rows,
                         size_t most_debts, Path& path, PathState& state);

// Entries [first, end) of a path, which are blocks.
struct PathWindow {
  size_t first = 0;
  size_t end = 0;
  Box box;
  Box core;          // From its first edited block to its last.
  int64_t cost = 0;  // Of the path across it.
  // An optimal alignment of the box, once there is one.
  std::optional<PricedChanges> optimal;
};

// Puts in the windows' optimal alignments. Where the old path is as good it
// stays, and so do the floors of its blocks.
// Cost: linear in the entries, and in the windows' changes.
void Realign(const std::vector<PathWindow>& windows, Path& path);

}  // namespace stemma
