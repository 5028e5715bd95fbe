#include "core/search/piece_tree.h"

#include <algorithm>
#include <utility>

namespace stemma {

PuzzlePiece JoinPieces(const Permutation& upper, const Permutation& lower,
                       RunContext& ctx) {
  ctx.Count(&MatrixWork::matrices_built);
  // The inverse of a product is the product of the inverses, in reverse.
  return std::make_shared<const Permutation>(StickyProduct(
      lower, upper, ctx.tuning().matrix.product_base, ctx.form()));
}

PieceTree::PieceTree(RunContext* ctx)
    : ctx_(*ctx),
      patience_(ctx->tuning().search.product_ns /
                ctx->tuning().search.apply_ns) {}

void PieceTree::Refresh(Node& node) {
  node.product = nullptr;
  node.detours = 0;
  node.size = node.upper->size + node.lower->size;
  node.height = 1 + std::max(node.upper->height, node.lower->height);
}

// A rotation, which puts `child` in its parent's place.
void PieceTree::Lift(Link& link, Link Node::*child, Link Node::*other) {
  Link lifted = std::move(*link.*child);
  *link.*child = std::move(*lifted.*other);
  Refresh(*link);
  *lifted.*other = std::move(link);
  Refresh(*lifted);
  link = std::move(lifted);
}

// As in an AVL tree.
void PieceTree::Rebalance(Link& link) {
  Link Node::*taller = &Node::upper;
  Link Node::*shorter = &Node::lower;
  if (link->upper->height < link->lower->height) std::swap(taller, shorter);
  Link& child = *link.*taller;
  if (child->height - (*link.*shorter)->height < 2) return Refresh(*link);
  if ((*child.*shorter)->height > (*child.*taller)->height) {
    Lift(child, shorter, taller);
  }
  Lift(link, taller, shorter);
}

void PieceTree::Change(Link& link, int64_t index,
                       absl::FunctionRef<void(Link&)> change) {
  if (link->height == 0) return change(link);
  if (index < link->upper->size) {
    Change(link->upper, index, change);
  } else {
    Change(link->lower, index - link->upper->size, change);
  }
  if (link->upper && link->lower) return Rebalance(link);
  Link only = std::move(link->upper ? link->upper : link->lower);
  link = std::move(only);
}

void PieceTree::Insert(int64_t index, PuzzlePiece piece) {
  Link fresh = std::make_unique<Node>(Node{std::move(piece)});
  if (!root_) {
    root_ = std::move(fresh);
    return;
  }
  const bool last = index == size();
  Change(root_, last ? index - 1 : index, [&](Link& leaf) {
    if (last) leaf.swap(fresh);
    leaf = std::make_unique<Node>(
        Node{nullptr, std::move(fresh), std::move(leaf)});
    Refresh(*leaf);
  });
}

void PieceTree::Erase(int64_t index) {
  Change(root_, index, [](Link& leaf) { leaf = nullptr; });
}

void PieceTree::Substitute(int64_t index, PuzzlePiece piece) {
  Change(root_, index, [&](Link& leaf) { leaf->product = std::move(piece); });
}

PieceTree::Effort PieceTree::Apply(std::vector<uint64_t>& steps) {
  Effort effort;
  if (root_) Apply(*root_, steps, effort);
  ctx_.Count(&MatrixWork::matrices_used, effort.applied);
  return effort;
}

void PieceTree::Apply(Node& node, std::vector<uint64_t>& steps,
                      Effort& effort) {
  if (node.product) {
    StickyApply(*node.product, steps);
    ++effort.applied;
    return;
  }
  Apply(*node.upper, steps, effort);
  Apply(*node.lower, steps, effort);
  // The children have gone unchanged at least as long, so they are ready.
  if (++node.detours >= patience_) {
    node.product = JoinPieces(*node.upper->product, *node.lower->product, ctx_);
    ++effort.multiplied;
  }
}

}  // namespace stemma
