// The precision sampling tree of a pair, as the subtrees of one level: its
// cells. After an edit, a cell that the edit left alone keeps its values, at
// shifts that follow the text (Kociumaka, Mukherjee and Saha, §5 to §7). The
// levels above the cells are never pruned, and are computed each time.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/estimate/shift_values.h"
#include "core/grammar/grammar.h"
#include "core/model/derived_store.h"
#include "core/model/run_context.h"

namespace stemma {

struct TreeCell {
  int64_t letters = 0;
  // Its Corners. Empty if it must be built: it has changed, or its text repeats
  // so closely that it has too many.
  std::vector<ShiftValue> values;
  // The letters edited in the new text where it does not match.
  int64_t wear = 0;
};

using TreeCells = std::vector<TreeCell>;

struct TreeScale {
  int64_t radius = 0;     // Of the shifts: a whole number of blocks.
  int64_t precision = 0;  // Of the root. With 0, nothing is pruned.
};

// The unbuilt cells of an old text of `letters`.
TreeCells NewCells(int64_t letters, const TreeScale& scale,
                   const SamplingTuning& tuning);

// Takes cells through the changes of each text, after which the old one has
// `letters`. Cost: linear in the cells' values, times log(changes).
void CarryCells(const Changes& old_side, const Changes& new_side,
                int64_t letters, const TreeScale& scale,
                const SamplingTuning& tuning, TreeCells& cells);

// The most that the tree distance can be, over the Levenshtein distance.
int64_t StretchOf(const TreeCells& cells, const SamplingTuning& tuning);

// The tree distance of `pair`. Builds the cells that have no values. If it is
// over `limit`, the result may be any number that is, and cells may be left.
// Errors: DeadlineExceeded. Cost: TreeValues for each cell that is built, and
// O(radius) for each other.
absl::StatusOr<int64_t> RootValue(Grammar& grammar, const PairKey& pair,
                                  const TreeScale& scale, uint64_t seed,
                                  int64_t limit, TreeCells& cells,
                                  RunContext& ctx);

}  // namespace stemma
