#include "core/tracking/path.h"

#include <algorithm>

#include "core/base/status.h"

namespace stemma {
namespace {

// Appends as few branches as hold `nodes`, of even size.
void Group(const PathNodes& nodes, size_t fanout, PathNodes& branches) {
  const size_t count = (nodes.size() + fanout - 1) / fanout;
  for (size_t i = 0; i < count; ++i) {
    PathNode branch;
    branch.children.assign(nodes.data() + nodes.size() * i / count,
                           nodes.data() + nodes.size() * (i + 1) / count);
    FloorModel::SumBranch(branch);
    branches.push_back(std::make_shared<const PathNode>(std::move(branch)));
  }
}

// Where the block that begins at `begin` ends. Moves `next` past its changes.
Cell EndOfBlock(int64_t block_rows, const Cell& begin, const Cell& last,
                absl::Span<const PricedChange> changes, size_t& next) {
  constexpr int64_t kWidestBlock = 4;
  const auto matches_until = [&] {
    return next < changes.size() ? changes[next].box.begin : last;
  };
  if (const int64_t run = matches_until().from - begin.from;
      run >= block_rows) {
    const int64_t rows = run - run % block_rows;
    return begin + Cell{rows, rows};
  }
  const Cell most = begin + Cell{block_rows, kWidestBlock * block_rows};
  for (;; ++next) {
    const Cell cell = matches_until();
    if (const int64_t over = cell.from - most.from; over > 0) {
      return cell - Cell{over, over};
    }
    if (next == changes.size()) return cell;
    const Cell end = changes[next].box.end;
    if (end.from <= most.from && end.to <= most.to) continue;
    return cell == begin ? changes[next++].box.end : cell;
  }
}

}  // namespace

std::shared_ptr<const PathNode> MakeBlock(
    const FloorModel& model, const Box& box,
    absl::Span<const PricedChange> changes, PathNode block) {
  block.size = box.end - box.begin;
  block.changes.assign(changes.begin(), changes.end());
  for (PricedChange& change : block.changes) {
    change.box = {change.box.begin - box.begin, change.box.end - box.begin};
    block.edited |= change.pending;
  }
  model.SumBlock(block);
  return std::make_shared<const PathNode>(std::move(block));
}

void CutIntoBlocks(const FloorModel& model, const Box& box,
                   absl::Span<const PricedChange> changes, PathNodes& blocks) {
  size_t next = 0;
  for (Cell begin = box.begin; begin != box.end;) {
    const size_t first = next;
    const Cell end =
        EndOfBlock(model.block_rows(), begin, box.end, changes, next);
    blocks.push_back(
        MakeBlock(model, {begin, end}, changes.subspan(first, next - first)));
    begin = end;
  }
}

absl::Status SavePath(const PathNode& root, TrackingStore& store) {
  if (root.height == 0 || root.id != 0) return absl::OkStatus();
  for (const auto& child : root.children) {
    RETURN_IF_ERROR(SavePath(*child, store));
  }
  ASSIGN_OR_RETURN(root.id, store.SaveNodes(root.children));
  return absl::OkStatus();
}

PricedChanges Path::Entry::changes() const {
  PricedChanges changes = node->changes;
  for (PricedChange& change : changes) {
    change.box = {begin + change.box.begin, begin + change.box.end};
  }
  return changes;
}

Path::Path(const FloorModel* model, TrackingStore* store, PathNodes nodes)
    : model_(model), store_(store) {
  Assign(std::move(nodes));
}

void Path::Assign(PathNodes nodes) {
  entries_.clear();
  Cell begin;
  for (auto& node : nodes) {
    entries_.push_back({std::move(node), begin});
    begin = entries_.back().box().end;
  }
}

int64_t Path::cost() const {
  int64_t cost = 0;
  for (const Entry& entry : entries_) cost += entry.node->cost;
  return cost;
}

bool Path::CanOpen(const PathNode& node) const {
  return node.height > 0 ||
         (node.changes.empty() && node.floors.empty() && !node.edited &&
          node.size.from > model_->block_rows());
}

absl::Status Path::Load(const PathNode& branch) {
  ASSIGN_OR_RETURN(std::optional<std::vector<PathNode>> stored,
                   store_->FindNodes(branch.id));
  PathNode loaded;
  for (PathNode& child : std::move(stored).value_or(std::vector<PathNode>())) {
    if (child.height == 0) model_->SumBlock(child);
    loaded.children.push_back(
        std::make_shared<const PathNode>(std::move(child)));
  }
  FloorModel::SumBranch(loaded);
  if (loaded.height != branch.height || loaded.size != branch.size ||
      loaded.cost != branch.cost) {
    return kNotFound("a part of the alignment is no longer stored");
  }
  branch.children = std::move(loaded.children);
  return absl::OkStatus();
}

absl::StatusOr<PathNodes> Path::Open(
    const std::shared_ptr<const PathNode>& node) {
  if (node->height > 0) {
    if (node->children.empty()) RETURN_IF_ERROR(Load(*node));
    opened_[node->children[0].get()] = node;
    return node->children;
  }
  constexpr int64_t kParts = 4;
  const int64_t block = model_->block_rows();
  const int64_t step = ((node->size.from - 1) / (kParts * block) + 1) * block;
  PathNodes parts;
  for (int64_t left = node->size.from; left > 0; left -= step) {
    const int64_t rows = std::min(left, step);
    parts.push_back(MakeBlock(*model_, {{}, {rows, rows}}, {}));
  }
  return parts;
}

absl::Status Path::OpenMarked() {
  std::vector<Entry> entries;
  entries.reserve(entries_.size() + 32);
  for (Entry& entry : entries_) {
    if (!entry.to_open) {
      entries.push_back(std::move(entry));
      continue;
    }
    ASSIGN_OR_RETURN(PathNodes parts, Open(entry.node));
    Cell begin = entry.begin;
    for (auto& part : parts) {
      entries.push_back(
          {std::move(part), begin, false, entry.in_window, entry.in_window});
      begin = entries.back().box().end;
    }
    entries.back().joins_next = entry.joins_next;
  }
  entries_ = std::move(entries);
  return absl::OkStatus();
}

absl::Status Path::OpenAll(absl::FunctionRef<bool(const Entry&)> wanted) {
  while (true) {
    bool any = false;
    for (Entry& entry : entries_) {
      entry.to_open = CanOpen(*entry.node) && wanted(entry);
      any |= entry.to_open;
    }
    if (!any) return absl::OkStatus();
    RETURN_IF_ERROR(OpenMarked());
  }
}

PricedChanges Path::ChangesOf(size_t first, size_t end) const {
  PricedChanges changes;
  for (size_t i = first; i < end; ++i) {
    const PricedChanges own = entries_[i].changes();
    changes.insert(changes.end(), own.begin(), own.end());
  }
  return changes;
}

absl::StatusOr<PricedChanges> Path::AllChanges() {
  RETURN_IF_ERROR(
      OpenAll([](const Entry& entry) { return entry.node->height > 0; }));
  return ChangesOf(0, entries_.size());
}

std::shared_ptr<const PathNode> Path::Pack(size_t fanout) const {
  PathNodes nodes;
  for (const Entry& entry : entries_) nodes.push_back(entry.node);
  for (int height = 0; nodes.size() > 1 || nodes[0]->height == 0; ++height) {
    PathNodes above;
    PathNodes loose;
    for (auto node = nodes.begin(); node != nodes.end();) {
      std::shared_ptr<const PathNode> kept = *node;
      auto end = node + 1;
      if (const auto parent = opened_.find(kept.get());
          kept->height == height && parent != opened_.end()) {
        const PathNodes& children = parent->second->children;
        if (std::mismatch(children.begin(), children.end(), node, nodes.end())
                .first == children.end()) {
          kept = parent->second;
          end = node + std::ssize(children);
        }
      }
      if (kept->height == height) {
        loose.push_back(std::move(kept));
      } else {
        Group(std::exchange(loose, {}), fanout, above);
        above.push_back(std::move(kept));
      }
      node = end;
    }
    Group(loose, fanout, above);
    nodes = std::move(above);
  }
  return nodes[0];
}

}  // namespace stemma
