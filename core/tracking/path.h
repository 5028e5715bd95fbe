// An alignment as a persistent B-tree of blocks of rows, and the working view
// through which one update reads and changes it.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/tracking/floor_model.h"
#include "core/tracking/records.h"

namespace stemma {

// A row of nodes that together cover the table from corner to corner. It starts
// as the root alone, and a node is replaced by its parts only where an update
// looks closely. So an update reads and writes O(log n) nodes beside the blocks
// that it changes.
//
// Errors: NotFound if a stored node is gone, and the store's.
class Path {
 public:
  struct Entry {
    std::shared_ptr<const PathNode> node;
    Cell begin;
    bool to_open = false;
    // Set by FindWindows: a window is a run of entries that are joined.
    bool in_window = false;
    bool joins_next = false;

    Box box() const { return {begin, begin + node->size}; }
    // Those of a block, as positions in the table.
    PricedChanges changes() const;
  };

  // `store` may be null if no node came from one. Both pointers must outlive
  // this.
  Path(const FloorModel* model, TrackingStore* store, PathNodes nodes);

  const FloorModel& model() const { return *model_; }
  std::vector<Entry>& entries() { return entries_; }
  const std::vector<Entry>& entries() const { return entries_; }
  Cell size() const { return entries_.back().box().end; }
  int64_t cost() const;
  // Makes these the nodes, outside any window.
  void Assign(PathNodes nodes);

  // Whether a node has parts: it is a branch, or a long run of matches.
  bool CanOpen(const PathNode& node) const;
  absl::StatusOr<PathNodes> Open(const std::shared_ptr<const PathNode>& node);
  // Replaces the entries that are marked `to_open` by their parts.
  absl::Status OpenMarked();
  // Opens entries until none that can be opened is `wanted`.
  absl::Status OpenAll(absl::FunctionRef<bool(const Entry&)> wanted);

  // The changes of the blocks among entries [first, end).
  PricedChanges ChangesOf(size_t first, size_t end) const;
  absl::StatusOr<PricedChanges> AllChanges();

  // The root of a tree of the entries. Branches that were opened and not
  // changed are used again. Cost: linear in the entries.
  std::shared_ptr<const PathNode> Pack(size_t fanout) const;

 private:
  absl::Status Load(const PathNode& branch);

  const FloorModel* model_;
  TrackingStore* store_;
  std::vector<Entry> entries_;
  // The branches that were opened, by their first child.
  absl::flat_hash_map<const PathNode*, std::shared_ptr<const PathNode>> opened_;
};

// A block of `box`, whose `changes` are positions in the table. It takes its
// floors, wear and mark from `block`.
std::shared_ptr<const PathNode> MakeBlock(
    const FloorModel& model, const Box& box,
    absl::Span<const PricedChange> changes, PathNode block = {});

// Appends blocks without floors for a stretch of an alignment. A change is
// never split, and a long run of matches stays in one piece.
void CutIntoBlocks(const FloorModel& model, const Box& box,
                   absl::Span<const PricedChange> changes, PathNodes& blocks);

// Stores the branches that are not stored yet, and gives each its id.
absl::Status SavePath(const PathNode& root, TrackingStore& store);

}  // namespace stemma
