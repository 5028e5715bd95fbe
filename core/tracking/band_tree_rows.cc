// The part of a BandTree that takes a row of costs through its matrices.
#include <algorithm>

#include "core/base/status.h"
#include "core/tracking/band_tree.h"

namespace stemma {
namespace {

int64_t RiseAt(const std::vector<uint64_t>& rises, int64_t seaweed) {
  return static_cast<int64_t>(rises[seaweed / 64] >> seaweed % 64 & 1);
}

}  // namespace

int64_t BandTree::SeaweedsBelow(int64_t diagonal) const {
  return (diagonal - root_.reach().low + 1) * costs_.per_lane();
}

// Costs fall toward diagonal 0, and rise beyond it.
BandTree::Rises BandTree::FirstRow() const {
  const int64_t seaweeds = costs_.Seaweeds(root_.reach());
  Rises rises(seaweeds / 64 + 1);
  for (int64_t i = SeaweedsBelow(0); i < seaweeds; ++i) {
    rises[i / 64] |= uint64_t{1} << i % 64;
  }
  return rises;
}

absl::Status BandTree::Push(const BandLink& link, Rises& rises) {
  ASSIGN_OR_RETURN(const bool whole, HasMatrix(*link.node));
  if (whole) {
    StickyApply(Unpack(link, root_.reach()), rises);
    ctx_.Count(&TrackingWork::seaweeds_pushed, costs_.Seaweeds(root_.reach()));
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const BandContents contents, Open(link));
  if (contents.children.empty()) return kNotFound("a band matrix is lost");
  RETURN_IF_ERROR(Push(contents.children[0], rises));
  return Push(contents.children[1], rises);
}

absl::StatusOr<int64_t> BandTree::Distance(int64_t shift) {
  Rises rises = FirstRow();
  RETURN_IF_ERROR(Push(root_, rises));
  const int64_t end = SeaweedsBelow(shift);
  int64_t crossing = std::min<int64_t>(0, SeaweedsBelow(0) - end);
  for (int64_t i = 0; i < end; ++i) crossing += RiseAt(rises, i);
  return costs_.Distance(shift, crossing);
}

// Entering at a diagonal costs, but for a constant, the rises below it and the
// seaweeds that enter above it and leave below the end.
Segment BandTree::CrossLeaf(const BandLink& leaf, const Rises& rises,
                            const Cell& end) {
  const Band reach = root_.reach();
  const Permutation entries = Unpack(leaf, reach);
  ctx_.Count(&TrackingWork::seaweeds_pushed, std::ssize(entries));
  const int64_t exit = SeaweedsBelow(end.to - end.from);
  std::vector<uint8_t> leaves_below(entries.size());
  for (int64_t i = 0; i < exit; ++i) leaves_below[entries[i]] = 1;

  const int64_t row = end.from - leaf.node->rows;
  const int64_t last = row == 0 ? 0 : std::min(reach.high, end.to - row);
  Segment best;
  int64_t least = INT64_MAX;
  int64_t risen = 0;
  int64_t crossing = exit;
  for (int64_t diagonal = reach.low, i = 0; diagonal <= last; ++diagonal) {
    for (const int64_t entry = SeaweedsBelow(diagonal); i < entry; ++i) {
      risen += RiseAt(rises, i);
      crossing -= leaves_below[i];
    }
    if (row + diagonal < 0 || risen + crossing >= least) continue;
    least = risen + crossing;
    best = {{{row, row + diagonal}, end},
            crossing - std::max<int64_t>(0, exit - i)};
  }
  best.cost = costs_.Distance(best.box.shift(), best.cost);
  return best;
}

absl::Status BandTree::TraceBack(const BandLink& link, const Rises& rises,
                                 Cell& end, std::vector<Segment>& segments) {
  RETURN_IF_ERROR(ctx_.Tick());
  ASSIGN_OR_RETURN(const bool whole, HasMatrix(*link.node));
  ASSIGN_OR_RETURN(const BandContents contents, Open(link));
  if (contents.children.empty()) {
    if (!whole) return kNotFound("a band matrix is lost");
    const Segment segment = CrossLeaf(link, rises, end);
    if (segment.cost > 0) segments.push_back(segment);
    end = segment.box.begin;
    return absl::OkStatus();
  }
  Rises middle = rises;
  RETURN_IF_ERROR(Push(contents.children[0], middle));
  RETURN_IF_ERROR(TraceBack(contents.children[1], middle, end, segments));
  return TraceBack(contents.children[0], rises, end, segments);
}

absl::StatusOr<std::optional<std::vector<Segment>>> BandTree::Trace(
    int64_t shift) {
  std::vector<Segment> segments;
  Cell end{root_.node->rows, root_.node->rows + shift};
  const absl::Status status = TraceBack(root_, FirstRow(), end, segments);
  if (absl::IsNotFound(status)) return std::nullopt;
  RETURN_IF_ERROR(status);
  std::ranges::reverse(segments);
  return segments;
}

}  // namespace stemma
