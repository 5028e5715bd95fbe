#include "core/tracking/band_tree.h"

#include <algorithm>
#include <numeric>

#include "core/base/status.h"
#include "core/tracking/work_time.h"

namespace stemma {
namespace {

std::shared_ptr<BandNode> BranchOf(const BandLink& left,
                                   const BandLink& right) {
  const BandNode& a = *left.node;
  const BandNode& b = *right.node;
  return std::make_shared<BandNode>(
      BandNode{.height = std::max(a.height, b.height) + 1,
               .leaves = a.leaves + b.leaves,
               .rows = a.rows + b.rows,
               .unsurveyed_rows = a.unsurveyed_rows + b.unsurveyed_rows,
               .work = a.work + b.work,
               .reach = Hull(left.reach(), right.reach()),
               .sure = Overlap(left.sure(), right.sure()),
               .contents = BandContents{{left, right}}});
}

// `a` comes on `side` of `b`, where 0 is the left.
BandLink PairLinks(const BandLink& a, const BandLink& b, size_t side) {
  return {side == 0 ? BranchOf(a, b) : BranchOf(b, a)};
}

BandLink PairAllLinks(absl::Span<const BandLink> links) {
  if (links.size() <= 1) return links.empty() ? BandLink() : links[0];
  return {BranchOf(PairAllLinks(links.first(links.size() / 2)),
                   PairAllLinks(links.subspan(links.size() / 2)))};
}

// Whether stored contents are those of `node`.
bool BelongTo(const BandContents& contents, const BandNode& node) {
  int64_t rows = 0;
  bool fit = true;
  for (const BandLink& child : contents.children) {
    rows += child.node->rows;
    fit &=
        child.node->height < node.height && Covers(node.reach, child.reach());
  }
  for (const Stretch& stretch : contents.stretches) {
    rows = std::min(rows + stretch.rows, kNoLimit);
    fit &= Covers(node.reach, stretch.band);
  }
  return fit && rows == node.rows;
}

}  // namespace

BandLink BandTree::New(int64_t rows, const Band& band) {
  return {std::make_shared<BandNode>(
      BandNode{.rows = rows,
               .unsurveyed_rows = rows,
               .reach = band,
               .sure = band,
               .contents = BandContents{{}, {{.rows = rows, .band = band}}}})};
}

absl::StatusOr<BandContents> BandTree::Open(const BandLink& link) {
  const BandNode& node = *link.node;
  if (!node.contents) {
    ASSIGN_OR_RETURN(node.contents, store_->FindBandContents(node.id));
    if (!node.contents || !BelongTo(*node.contents, node)) {
      node.contents = {{}, {{.rows = node.rows, .band = node.reach}}};
    }
  }
  BandContents contents = *node.contents;
  for (BandLink& child : contents.children) child.offset += link.offset;
  for (Stretch& stretch : contents.stretches) {
    stretch = stretch.Shifted(link.offset);
  }
  return contents;
}

absl::StatusOr<bool> BandTree::HasMatrix(const BandNode& node) {
  if (node.matrix.empty() && node.matrix_id != 0) {
    ASSIGN_OR_RETURN(std::optional<PackedPermutation> matrix,
                     store_->FindBandMatrix(node.matrix_id));
    if (matrix && IsPackedPermutation(*matrix, costs_.Seaweeds(node.reach))) {
      node.matrix = *std::move(matrix);
    } else {
      node.matrix_id = 0;
    }
  }
  return !node.matrix.empty();
}

int64_t BandTree::WorkOf(const Stretch& stretch) const {
  const int64_t step = ctx_.tuning().band_tree.sorted_rows / 2;
  if (stretch.kind == Stretch::Kind::kCombed) {
    return stretch.rows + std::min(step, 16 * stretch.rows);
  }
  return stretch.kind == Stretch::Kind::kCrossed ? stretch.work : step;
}

BandLink BandTree::Leaf(Stretches stretches) const {
  if (stretches.empty()) return {};
  BandNode leaf{.reach = stretches[0].band, .sure = stretches[0].band};
  for (const Stretch& stretch : stretches) {
    leaf.rows += stretch.rows;
    leaf.unsurveyed_rows += stretch.surveyed() ? 0 : stretch.rows;
    leaf.work += WorkOf(stretch);
    leaf.reach = Hull(leaf.reach, stretch.band);
    leaf.sure = Overlap(leaf.sure, stretch.band);
  }
  leaf.contents = {{}, std::move(stretches)};
  return {std::make_shared<BandNode>(std::move(leaf))};
}

BandLink BandTree::Group(const Stretches& stretches) const {
  const int64_t most = ctx_.tuning().band_tree.leaf_rows;
  int64_t work = 0;
  for (const Stretch& stretch : stretches) work += WorkOf(stretch);
  if (work <= most) return Leaf(stretches);
  // New leaves have room to grow.
  const int64_t each = work / (work / (most - most / 4) + 1) + 1;
  std::vector<BandLink> leaves;
  Stretches leaf;
  int64_t room = each;
  for (Stretch rest : stretches) {
    while (rest.rows > 0) {
      Stretch part = rest;
      if (part.kind == Stretch::Kind::kCombed) {
        part.rows = std::min(part.rows, std::max(room, each / 4 + 1));
      }
      rest.rows -= part.rows;
      leaf.push_back(part);
      room -= WorkOf(part);
      if (room > 0) continue;
      leaves.push_back(Leaf(std::exchange(leaf, {})));
      room = each;
    }
  }
  if (!leaf.empty()) leaves.push_back(Leaf(std::move(leaf)));
  return PairAllLinks(leaves);
}

BandTree::MaybeLink BandTree::Join(const BandLink& left,
                                   const BandLink& right) {
  if (!left.node || !right.node) return left.node ? left : right;
  return left.node->height >= right.node->height ? JoinToTaller(left, right, 0)
                                                 : JoinToTaller(right, left, 1);
}

// As in an AVL tree. A node whose children are lost cannot be rotated.
BandTree::MaybeLink BandTree::JoinToTaller(const BandLink& tall,
                                           const BandLink& other, size_t side) {
  if (tall.node->height <= other.node->height + 1) {
    return PairLinks(tall, other, side);
  }
  ASSIGN_OR_RETURN(const BandContents top, Open(tall));
  if (top.children.empty()) return PairLinks(tall, other, side);
  const BandLink& outer = top.children[side];
  ASSIGN_OR_RETURN(const BandLink joined,
                   JoinToTaller(top.children[1 - side], other, side));
  if (joined.node->height <= outer.node->height + 1) {
    return PairLinks(outer, joined, side);
  }
  ASSIGN_OR_RETURN(const BandContents halves, Open(joined));
  const BandLink& near = halves.children[side];
  const BandLink& far = halves.children[1 - side];
  if (near.node->height > far.node->height) {
    ASSIGN_OR_RETURN(const BandContents inner, Open(near));
    if (!inner.children.empty()) {
      return PairLinks(PairLinks(outer, inner.children[side], side),
                       PairLinks(inner.children[1 - side], far, side), side);
    }
  }
  return PairLinks(PairLinks(outer, near, side), far, side);
}

BandTree::MaybeLink BandTree::Rewrite(BandLink link, int64_t row, Filter enters,
                                      Visit visit) {
  if (!link.node || !enters(row, link)) return link;
  ASSIGN_OR_RETURN(const BandContents contents, Open(link));
  if (contents.children.empty()) return visit(row, contents.stretches);
  const BandLink& first = contents.children[0];
  ASSIGN_OR_RETURN(const BandLink left, Rewrite(first, row, enters, visit));
  ASSIGN_OR_RETURN(
      const BandLink right,
      Rewrite(contents.children[1], row + first.node->rows, enters, visit));
  return left == first && right == contents.children[1] ? link
                                                        : Join(left, right);
}

absl::Status BandTree::Follow(const Changes& of_rows,
                              const Changes& of_columns) {
  for (const Changes* changes : {&of_rows, &of_columns}) {
    if (changes->empty() || !root_.node) continue;
    const StretchEdit edit(changes, changes == &of_rows, root_.node->rows);
    const auto enters = [&](int64_t row, BandLink& link) {
      if (edit.Reaches(row, link.node->rows, link.reach())) return true;
      link.offset += edit.Drift(row, link.reach());
      return false;
    };
    const auto visit = [&](int64_t row, const Stretches& old) -> MaybeLink {
      Stretches edited;
      for (const Stretch& stretch : old) {
        edit.Apply(row, stretch, edited);
        row += stretch.rows;
      }
      return std::ranges::all_of(edited, &Stretch::surveyed)
                 ? Group(edited)
                 : Leaf(std::move(edited));
    };
    ASSIGN_OR_RETURN(root_, Rewrite(root_, 0, enters, visit));
  }
  return absl::OkStatus();
}

absl::Status BandTree::Rebase(const Band& band, const Band& least,
                              int64_t count) {
  const Band most{band.low - band.width() / 2, band.high + band.width() / 2};
  const auto enters = [&](int64_t, const BandLink& link) {
    return count > 0 &&
           !(Covers(link.sure(), least) && Covers(most, link.reach()));
  };
  const auto visit = [&](int64_t, const Stretches& old) -> MaybeLink {
    --count;
    Stretches rebased;
    for (const Stretch& stretch : old) AddStretch(stretch.Under(band), rebased);
    return Leaf(std::move(rebased));
  };
  ASSIGN_OR_RETURN(root_, Rewrite(root_, 0, enters, visit));
  return absl::OkStatus();
}

absl::StatusOr<bool> BandTree::Survey(StretchReader& reader, double most_ns) {
  const auto enters = [&](int64_t, const BandLink& link) {
    return link.node->unsurveyed_rows > 0 && SpentNs(ctx_) <= most_ns;
  };
  const auto visit = [&](int64_t row, const Stretches& old) -> MaybeLink {
    Stretches surveyed;
    for (const Stretch& stretch : old) {
      RETURN_IF_ERROR(reader.Survey(row, stretch, most_ns, surveyed));
      row += stretch.rows;
    }
    return Group(surveyed);
  };
  ASSIGN_OR_RETURN(root_, Rewrite(root_, 0, enters, visit));
  return root_.node->unsurveyed_rows == 0;
}

absl::StatusOr<bool> BandTree::Complete(StretchReader& reader, double most_ns) {
  // Multiplying can come upon lost nodes, which need another survey.
  do {
    ASSIGN_OR_RETURN(const bool surveyed, Survey(reader, most_ns));
    if (!surveyed) return false;
    unfinished_ = false;
    ASSIGN_OR_RETURN(root_, Multiply(root_, 0, reader, most_ns));
  } while (root_.node->unsurveyed_rows > 0);
  return !unfinished_;
}

BandTree::MaybeLink BandTree::CombLeaf(Stretches stretches, int64_t row,
                                       StretchReader& reader) {
  const BandLink link = Leaf(std::move(stretches));
  const BandNode& leaf = *link.node;
  if (leaf.unsurveyed_rows > 0) return link;
  Permutation seaweeds(costs_.Seaweeds(leaf.reach));
  std::iota(seaweeds.begin(), seaweeds.end(), 0);
  for (const Stretch& stretch : leaf.contents->stretches) {
    RETURN_IF_ERROR(reader.Cross(
        row, stretch,
        absl::MakeSpan(seaweeds).subspan(
            (stretch.band.low - leaf.reach.low) * costs_.per_lane(),
            costs_.Seaweeds(stretch.band))));
    row += stretch.rows;
  }
  leaf.matrix = PackPermutation(seaweeds);
  return link;
}

BandTree::MaybeLink BandTree::Multiply(const BandLink& link, int64_t row,
                                       StretchReader& reader, double most_ns) {
  ASSIGN_OR_RETURN(const bool done, HasMatrix(*link.node));
  if (done) return link;
  unfinished_ |= SpentNs(ctx_) > most_ns;
  if (unfinished_) return link;
  ASSIGN_OR_RETURN(BandContents contents, Open(link));
  if (contents.children.empty()) {
    return CombLeaf(std::move(contents.stretches), row, reader);
  }
  ASSIGN_OR_RETURN(const BandLink left,
                   Multiply(contents.children[0], row, reader, most_ns));
  ASSIGN_OR_RETURN(
      const BandLink right,
      Multiply(contents.children[1], row + left.node->rows, reader, most_ns));
  const std::shared_ptr<BandNode> branch = BranchOf(left, right);
  if (branch->leaves * ctx_.tuning().band_tree.pushed_parts >
          root_.node->leaves ||
      left.node->matrix.empty() || right.node->matrix.empty()) {
    return left == contents.children[0] && right == contents.children[1]
               ? link
               : BandLink{branch};
  }
  // These hold the entry for each exit, so the factors change places.
  const Permutation product =
      StickyProduct(Unpack(right, branch->reach), Unpack(left, branch->reach),
                    ctx_.tuning().matrix.product_base, ctx_.form());
  ctx_.Count(&TrackingWork::seaweeds_multiplied, std::ssize(product));
  branch->matrix = PackPermutation(product);
  RETURN_IF_ERROR(ctx_.Tick());
  return BandLink{branch};
}

Permutation BandTree::Unpack(const BandLink& link, const Band& outer) const {
  Permutation seaweeds(costs_.Seaweeds(outer));
  const auto begin =
      static_cast<uint32_t>((link.reach().low - outer.low) * costs_.per_lane());
  const auto end = static_cast<uint32_t>(begin + costs_.Seaweeds(link.reach()));
  std::iota(seaweeds.begin(), seaweeds.begin() + begin, 0);
  UnpackPermutation(link.node->matrix, begin,
                    absl::MakeSpan(seaweeds).subspan(begin, end - begin));
  std::iota(seaweeds.begin() + end, seaweeds.end(), end);
  return seaweeds;
}

absl::Status SaveBandTree(const BandNode& node, TrackingStore& store) {
  if (node.matrix_id == 0 && !node.matrix.empty()) {
    ASSIGN_OR_RETURN(node.matrix_id, store.SaveBandMatrix(node.matrix));
  }
  if (node.id != 0) return absl::OkStatus();
  for (const BandLink& child : node.contents->children) {
    RETURN_IF_ERROR(SaveBandTree(*child.node, store));
  }
  ASSIGN_OR_RETURN(node.id, store.SaveBandContents(*node.contents));
  return absl::OkStatus();
}

}  // namespace stemma
