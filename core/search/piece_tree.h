// The data structure of Dynamic Puzzle Matching (Charalampopoulos, Kociumaka
// and Wellnitz, Theorem 1.5).
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/model/run_context.h"
#include "core/monge/permutation.h"

namespace stemma {

// The seaweeds that run down some rows of a band: for each exit, its entry.
using PuzzlePiece = std::shared_ptr<const Permutation>;

// The piece for `upper` and then `lower`. Cost: O(s log s) for s seaweeds.
PuzzlePiece JoinPieces(const Permutation& upper, const Permutation& lower,
                       RunContext& ctx);

// A sequence of z pieces of one size s, in a balanced tree whose nodes hold
// their products. A change drops the products above it. A query goes around
// those, through their children, and a product is made again once that has cost
// as much. So pieces that change often are never multiplied.
//
// Cost: O(s log s log z) for each change and O(s) for each query, amortized.
class PieceTree {
 public:
  // `ctx` must outlive this.
  explicit PieceTree(RunContext* ctx);

  int64_t size() const { return root_ ? root_->size : 0; }
  int height() const { return root_ ? root_->height : 0; }

  // Requires: 0 <= index <= size().
  void Insert(int64_t index, PuzzlePiece piece);
  // These two require: 0 <= index < size().
  void Erase(int64_t index);
  void Substitute(int64_t index, PuzzlePiece piece);

  // The permutations that one query applied, and the products that it made.
  struct Effort {
    int applied = 0;
    int multiplied = 0;
  };

  // Does what StickyApply of each piece in turn would.
  Effort Apply(std::vector<uint64_t>& steps);

 private:
  struct Node;
  using Link = std::unique_ptr<Node>;

  // A leaf has no children, and its product is its piece.
  struct Node {
    PuzzlePiece product;
    Link upper;
    Link lower;
    int64_t size = 1;
    int height = 0;
    int detours = 0;  // The queries since it changed.
  };

  static void Refresh(Node& node);
  static void Lift(Link& link, Link Node::*child, Link Node::*other);
  static void Rebalance(Link& link);
  // Calls `change` on the leaf that is `index` below `link`. It may leave a
  // leaf, two leaves under a node, or nothing.
  static void Change(Link& link, int64_t index,
                     absl::FunctionRef<void(Link&)> change);
  void Apply(Node& node, std::vector<uint64_t>& steps, Effort& effort);

  RunContext& ctx_;
  const double patience_;  // The detours that cost as much as a product.
  Link root_;
};

}  // namespace stemma
