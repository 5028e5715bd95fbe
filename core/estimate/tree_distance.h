// The tree distance of Kociumaka, Mukherjee and Saha, Definition 4.2. A node
// holds a stretch of the old text, and has a value for each shift into the new:
// the sum over its children of their best value, at 2 for each step of shift
// away. The lowest nodes count mismatches.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"

namespace stemma {

struct ShiftValue {
  int64_t shift = 0;
  int64_t value = 0;

  friend bool operator==(const ShiftValue&, const ShiftValue&) = default;
};

// A node's values at the shifts that it keeps.
struct TreeNode {
  int64_t letters = 0;             // No value is more.
  std::vector<ShiftValue> values;  // By rising shift.
};

struct TreeShape {
  int64_t radius = 0;         // Of the shifts.
  int64_t leaf_letters = 16;  // At most 255.
  // Pruning: of a node with at most this many letters, one random leaf is kept,
  // and stands for all of it.
  int64_t precision = 0;
  // Sparse shifts: a node keeps only this many, its best.
  int64_t shifts = INT64_MAX;
};

// The node of `from`, whose first letter is opposite `to[offset]`. A letter
// outside `to` matches nothing. `seed` picks the leaves.
// Cost: O(radius * leaf_letters) for each leaf that is kept.
TreeNode BuildTree(absl::Span<const uint8_t> from, absl::Span<const uint8_t> to,
                   int64_t offset, const TreeShape& shape, uint64_t seed);

// The node above a balanced binary tree of `nodes`. Requires: a node.
TreeNode JoinTrees(absl::Span<const TreeNode> nodes, const TreeShape& shape);

// The value of a root, which is at shift 0.
int64_t RootValue(const TreeNode& root);

}  // namespace stemma
