#include "core/grammar/build.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

absl::Status TooLong() {
  return kOutOfRange("the result would be longer than the limit of %d bytes",
                     kMaxBytes);
}

// Merge is symmetric, so it is written for a heavy left side and run in a
// mirror when the right side is the heavy one.
class Joiner {
 public:
  Joiner(Grammar& grammar, bool mirrored)
      : grammar_(grammar), mirrored_(mirrored) {}

  absl::StatusOr<Symbol> Join(const Symbol& heavy, const Symbol& light) {
    if (Balanced(heavy.size.leaves, light.size.leaves)) {
      return Pair(heavy, light);
    }
    ASSIGN_OR_RETURN(const Children top, Expand(heavy));
    ASSIGN_OR_RETURN(const Symbol grown, Join(top.right, light));
    const int64_t kept = top.left.size.leaves;
    if (Balanced(kept, grown.size.leaves)) return Pair(top.left, grown);

    ASSIGN_OR_RETURN(const Children low, Expand(grown));
    if (Balanced(kept, low.left.size.leaves) &&
        Balanced(kept + low.left.size.leaves, low.right.size.leaves)) {
      return Pair(Pair(top.left, low.left), low.right);
    }
    ASSIGN_OR_RETURN(const Children inner, Expand(low.left));
    const Symbol left = Pair(top.left, inner.left);
    return Pair(left, Pair(inner.right, low.right));
  }

 private:
  Symbol Pair(const Symbol& near, const Symbol& far) {
    return mirrored_ ? grammar_.Pair(far, near) : grammar_.Pair(near, far);
  }

  absl::StatusOr<Children> Expand(const Symbol& symbol) {
    ASSIGN_OR_RETURN(Children children, grammar_.Expand(symbol));
    if (mirrored_) std::swap(children.left, children.right);
    return children;
  }

  Grammar& grammar_;
  bool mirrored_;
};

absl::StatusOr<Symbol> MergeAll(Grammar& grammar,
                                absl::Span<const Symbol> parts) {
  if (parts.size() == 1) return parts.front();
  const size_t middle = parts.size() / 2;
  ASSIGN_OR_RETURN(const Symbol left, MergeAll(grammar, parts.first(middle)));
  ASSIGN_OR_RETURN(const Symbol right,
                   MergeAll(grammar, parts.subspan(middle)));
  return Merge(grammar, left, right);
}

absl::StatusOr<Symbol> SpliceLeaf(Grammar& grammar, const Symbol& leaf,
                                  int64_t start,
                                  absl::Span<const Replacement> replacements) {
  ASSIGN_OR_RETURN(const std::string_view text, grammar.Text(leaf));
  std::vector<Symbol> parts;
  int64_t done = 0;
  const auto keep_until = [&](int64_t end) {
    if (end <= done) return;
    parts.push_back(
        {leaf.id + done, MeasureLeaf(text.substr(done, end - done))});
  };
  for (const Replacement& replacement : replacements) {
    keep_until(replacement.begin - start);
    if (replacement.begin > start) parts.push_back(replacement.text);
    done = replacement.end - start;
  }
  keep_until(leaf.size.bytes);
  return parts.empty() ? Symbol{} : MergeAll(grammar, parts);
}

// `symbol` covers the bytes from `start` on. New text goes to the leaf that
// holds the byte before it, so that typing can lengthen that leaf.
absl::StatusOr<Symbol> SpliceBelow(Grammar& grammar, const Symbol& symbol,
                                   int64_t start,
                                   absl::Span<const Replacement> replacements) {
  if (replacements.empty() || symbol.empty()) return symbol;
  if (replacements.size() == 1 && replacements[0].begin <= start &&
      replacements[0].end >= start + symbol.size.bytes) {
    return Symbol{};
  }
  if (symbol.is_leaf()) return SpliceLeaf(grammar, symbol, start, replacements);

  ASSIGN_OR_RETURN(const Children old, grammar.Expand(symbol));
  const int64_t middle = start + old.left.size.bytes;
  const size_t left_count =
      std::partition_point(
          replacements.begin(), replacements.end(),
          [&](const Replacement& r) { return r.begin <= middle; }) -
      replacements.begin();
  const bool straddles =
      left_count > 0 && replacements[left_count - 1].end > middle;
  ASSIGN_OR_RETURN(
      const Symbol left,
      SpliceBelow(grammar, old.left, start, replacements.first(left_count)));
  ASSIGN_OR_RETURN(
      const Symbol right,
      SpliceBelow(grammar, old.right, middle,
                  replacements.subspan(left_count - (straddles ? 1 : 0))));
  if (left == old.left && right == old.right) return symbol;
  return Merge(grammar, left, right);
}

// `base` exactly `count` times, by squaring.
absl::StatusOr<Symbol> Repeat(Grammar& grammar, const Symbol& base,
                              int64_t count) {
  if (count <= 1) return count == 1 ? base : Symbol{};
  ASSIGN_OR_RETURN(const Symbol squares,
                   Repeat(grammar, grammar.Pair(base, base), count / 2));
  return count % 2 == 0 ? squares : Merge(grammar, squares, base);
}

// Like Repeat, but a short base is first written out to fill a leaf: reading
// the result would otherwise take a rule for every few bytes.
absl::StatusOr<Symbol> RepeatInFullLeaves(Grammar& grammar, const Symbol& base,
                                          int64_t count) {
  const int64_t per_leaf = grammar.leaf_bytes() / base.size.bytes;
  if (per_leaf < 8 || count < 2 * per_leaf) return Repeat(grammar, base, count);
  ASSIGN_OR_RETURN(const std::string once, Extract(grammar, base));
  std::string text;
  for (int64_t i = 0; i < per_leaf; ++i) text += once;
  const Symbol leaf = grammar.Spell(text);
  ASSIGN_OR_RETURN(const Symbol full, Repeat(grammar, leaf, count / per_leaf));
  ASSIGN_OR_RETURN(
      const Symbol rest,
      Substring(grammar, leaf, 0, count % per_leaf * base.size.bytes));
  return Merge(grammar, full, rest);
}

}  // namespace

absl::StatusOr<Symbol> Merge(Grammar& grammar, const Symbol& left,
                             const Symbol& right) {
  if (left.empty()) return right;
  if (right.empty()) return left;
  Extent size = left.size + right.size;
  if (size.bytes > kMaxBytes) return TooLong();
  if (size.leaves == 2 && left.id + left.size.bytes == right.id &&
      size.bytes <= grammar.leaf_bytes()) {
    size.leaves = 1;
    return Symbol{left.id, size};
  }
  const bool mirrored = left.size.leaves < right.size.leaves;
  return Joiner(grammar, mirrored)
      .Join(mirrored ? right : left, mirrored ? left : right);
}

absl::StatusOr<Symbol> Substring(Grammar& grammar, const Symbol& root,
                                 int64_t begin, int64_t end) {
  RETURN_IF_ERROR(CheckByteRange(root, begin, end));
  return Splice(grammar, root, {{0, begin, {}}, {end, root.size.bytes, {}}});
}

absl::StatusOr<Symbol> Power(Grammar& grammar, const Symbol& base,
                             int64_t length, Unit unit) {
  if (length < 0) return kOutOfRange("length %d is negative", length);
  if (length == 0) return Symbol{};
  const int64_t period = base.size.In(unit);
  if (period == 0) {
    return kInvalid("an empty range cannot be repeated to length %d", length);
  }
  const int64_t count = length / period;
  if (count > kMaxBytes / base.size.bytes) return TooLong();
  ASSIGN_OR_RETURN(const Symbol whole,
                   RepeatInFullLeaves(grammar, base, count));
  ASSIGN_OR_RETURN(const int64_t rest_bytes,
                   ByteOffset(grammar, base, length % period, unit));
  ASSIGN_OR_RETURN(const Symbol rest, Substring(grammar, base, 0, rest_bytes));
  return Merge(grammar, whole, rest);
}

absl::StatusOr<Symbol> Splice(Grammar& grammar, const Symbol& root,
                              absl::Span<const Replacement> replacements) {
  // Text at position 0 has no byte before it, so no leaf takes it.
  Symbol front;
  int64_t done = 0;
  for (const Replacement& replacement : replacements) {
    RETURN_IF_ERROR(CheckByteRange(root, replacement.begin, replacement.end));
    if (replacement.begin < done) return kOutOfRange("replacements overlap");
    done = replacement.end;
    if (replacement.begin == 0) {
      ASSIGN_OR_RETURN(front, Merge(grammar, front, replacement.text));
    }
  }
  ASSIGN_OR_RETURN(const Symbol rest,
                   SpliceBelow(grammar, root, 0, replacements));
  return Merge(grammar, front, rest);
}

}  // namespace stemma
