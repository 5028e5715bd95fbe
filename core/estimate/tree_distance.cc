#include "core/estimate/tree_distance.h"

#include <algorithm>
#include <cstdlib>

namespace stemma {
namespace {

uint64_t Mix(uint64_t state) {
  state = (state ^ (state >> 31)) * 0x9E3779B97F4A7C15 + 1;
  return state ^ (state >> 29);
}

// Keeps the best shifts, the nearer first among equals, and shift 0.
void Thin(std::vector<ShiftValue>& values, int64_t most) {
  if (std::ssize(values) <= most) return;
  const auto rank = [](const ShiftValue& v) {
    return std::tuple(v.shift != 0, v.value, std::abs(v.shift), v.shift);
  };
  std::nth_element(
      values.begin(), values.begin() + most, values.end(),
      [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  values.resize(most);
  std::sort(values.begin(), values.end(),
            [](const auto& a, const auto& b) { return a.shift < b.shift; });
}

// A leaf that stands for `letters`.
TreeNode Leaf(absl::Span<const uint8_t> from, absl::Span<const uint8_t> to,
              int64_t offset, int64_t letters, const TreeShape& shape) {
  const int64_t size = std::ssize(from);
  const int64_t radius = shape.radius;
  std::vector<uint8_t> matches(2 * radius + 1);
  for (int64_t i = 0; i < size; ++i) {
    const int64_t first = offset + i - radius;
    const int64_t end = std::min(2 * radius + 1, std::ssize(to) - first);
    const uint8_t letter = from[i];
    uint8_t* counts = matches.data();
    const uint8_t* other = to.data();
    for (int64_t s = std::max<int64_t>(0, -first); s < end; ++s) {
      counts[s] = static_cast<uint8_t>(counts[s] +
                                       (other[first + s] == letter ? 1 : 0));
    }
  }
  // Where shifts are sparse, one that is far behind the best is of no use.
  const int best = *std::max_element(matches.begin(), matches.end());
  const int least =
      shape.shifts > 2 * radius ? 0 : std::max(1, best - best / 4);
  TreeNode leaf{letters};
  for (int64_t s = 0; s <= 2 * radius; ++s) {
    if (matches[s] < least && s != radius) continue;
    leaf.values.push_back({s - radius, (size - matches[s]) * letters / size});
  }
  Thin(leaf.values, shape.shifts);
  return leaf;
}

// Adds a child's best value to each of `sums`, in two passes (Lemma 4.8).
void AddChild(const TreeNode& child, std::vector<ShiftValue>& sums) {
  std::vector<int64_t> best(sums.size(), child.letters);
  const int64_t count = std::ssize(sums);
  const int64_t known = std::ssize(child.values);
  for (const int64_t way : {1, -1}) {
    int64_t least = INT64_MAX / 2;
    int64_t next = way > 0 ? 0 : known - 1;
    for (int64_t i = way > 0 ? 0 : count - 1; i >= 0 && i < count; i += way) {
      const int64_t place = way * sums[i].shift;
      for (;
           next >= 0 && next < known && way * child.values[next].shift <= place;
           next += way) {
        const auto& [shift, value] = child.values[next];
        least = std::min(least, value - 2 * way * shift);
      }
      best[i] = std::min(best[i], least + 2 * place);
    }
  }
  for (int64_t i = 0; i < count; ++i) sums[i].value += best[i];
}

TreeNode Parent(const TreeNode& left, const TreeNode& right,
                const TreeShape& shape) {
  TreeNode parent{left.letters + right.letters};
  std::set_union(
      left.values.begin(), left.values.end(), right.values.begin(),
      right.values.end(), std::back_inserter(parent.values),
      [](const auto& a, const auto& b) { return a.shift < b.shift; });
  for (ShiftValue& sum : parent.values) sum.value = 0;
  AddChild(left, parent.values);
  AddChild(right, parent.values);
  Thin(parent.values, shape.shifts);
  return parent;
}

}  // namespace

TreeNode BuildTree(absl::Span<const uint8_t> from, absl::Span<const uint8_t> to,
                   int64_t offset, const TreeShape& shape, uint64_t seed) {
  const int64_t size = std::ssize(from);
  if (size == 0) return {0, {{0, 0}}};
  if (size <= std::max(shape.leaf_letters, shape.precision)) {
    const int64_t length = std::min(size, shape.leaf_letters);
    const auto begin = static_cast<int64_t>(Mix(seed) % (size - length + 1));
    return Leaf(from.subspan(begin, length), to, offset + begin, size, shape);
  }
  const int64_t half = size / 2;
  return Parent(
      BuildTree(from.first(half), to, offset, shape, Mix(seed + 1)),
      BuildTree(from.subspan(half), to, offset + half, shape, Mix(seed + 2)),
      shape);
}

TreeNode JoinTrees(absl::Span<const TreeNode> nodes, const TreeShape& shape) {
  if (nodes.size() == 1) return nodes[0];
  return Parent(JoinTrees(nodes.first(nodes.size() / 2), shape),
                JoinTrees(nodes.subspan(nodes.size() / 2), shape), shape);
}

int64_t RootValue(const TreeNode& root) {
  std::vector<ShiftValue> at_zero = {{0, 0}};
  AddChild(root, at_zero);
  return at_zero[0].value;
}

}  // namespace stemma
