// Dynamic Puzzle Matching (Charalampopoulos, Kociumaka and Wellnitz, §4 and
// §9).
//
// A block's band, with its gaps trimmed, is a chain of slices, each a
// permutation of the seaweeds that run down it. Slices with the same letters
// are combed once. The next block's chain differs only where the text is
// passing something in the pattern, so a few changes to a tree give its costs.
#pragma once

#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/model/run_context.h"
#include "core/search/block_plan.h"
#include "core/search/piece_tree.h"

namespace stemma {

class Puzzle {
 public:
  // The pointers must outlive this.
  Puzzle(const BlockPlan* plan, RunContext* ctx)
      : plan_(*plan), ctx_(*ctx), tree_(ctx) {}

  // The least cost of an occurrence at each end of the group's first block;
  // over the limit stands for any more. Gives up, for good, once it has spent
  // over `budget_ns` in all, the deadline has passed, or it would need over
  // about 200 MB. Requires: the band lies inside the text.
  std::optional<std::vector<int64_t>> EndCosts(const BlockGroup& group,
                                               double budget_ns);

 private:
  // The names of a slice's letters in the pattern and the text, and its rows.
  using SliceName = std::tuple<int64_t, int64_t, int64_t>;

  struct Slice {
    LetterStretch rows;
    SliceName name;
    // The irregular ranges that end above it, and then a running number. It is
    // the same in the next chain if nothing has passed the slice.
    std::pair<int64_t, int64_t> rank;
  };

  class Cutter;

  SliceName NameOf(const LetterStretch& rows) const;
  PuzzlePiece PieceOf(const LetterStretch& rows);
  PuzzlePiece CombSlice(const LetterStretch& rows);
  bool Become(std::vector<Slice> chain, double budget_ns);
  double seaweeds() const { return 2 * static_cast<double>(plan_.width()); }

  const BlockPlan& plan_;
  RunContext& ctx_;
  SearchBand band_;
  std::vector<Slice> chain_;  // What the tree holds.
  PieceTree tree_;
  absl::flat_hash_map<SliceName, PuzzlePiece> pieces_;
  double spent_ns_ = 0;  // Estimated from the work.
};

}  // namespace stemma
