// What is kept of a tracked pair, and where. docs/alignments.md explains the
// terms: path, block, floor, window, frontier and band tree.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/derived_store.h"
#include "core/monge/packed_permutation.h"
#include "core/tracking/stretch.h"
#include "core/unit/row.h"

namespace stemma {

// A place where a path leaves its run of matches.
struct PricedChange {
  Box box;
  int64_t cost = 0;
  // Made by an edit and not aligned yet, so `cost` is only an upper bound.
  bool pending = false;
};
using PricedChanges = std::vector<PricedChange>;

// The floors of a stretch of blocks at one level, summed up.
struct FloorSums {
  int64_t floor = 0;
  int64_t hope = 0;  // What measuring the other blocks is expected to add.
  // The most that a detour can save inside the stretch, if it ends there, and
  // if it starts there.
  int64_t saving_to_end = 0;
  int64_t saving_from_start = 0;
};

struct PathNode;
using PathNodes = std::vector<std::shared_ptr<const PathNode>>;

// A node of a path's B-tree: a block at height 0, and otherwise a branch. Nodes
// never change, so versions share them.
struct PathNode {
  int height = 0;
  Cell size;
  int64_t cost = 0;
  int64_t excess = 0;   // See FloorModel::Excess.
  bool edited = false;  // Whether it holds an edit that is not aligned yet.
  std::vector<FloorSums> levels;  // The last holds for all higher levels too.

  // In a block. Positions count from its beginning.
  PricedChanges changes;
  std::vector<int64_t> floors;  // By level, as they were measured.
  int64_t wear = 0;             // The rows edited and matches lost since then.

  // In a branch: where its children are stored, and those, once loaded.
  mutable PartId id = 0;
  mutable PathNodes children;

  const FloorSums& At(size_t level) const {
    return levels[std::min(level, levels.size() - 1)];
  }
};

// Letters of the column text that changed within columns [begin, end] after
// floors were measured. A detour over those columns may be that much cheaper.
struct Debt {
  int64_t begin = 0;
  int64_t end = 0;
  int64_t letters = 0;
  int64_t removed = 0;  // Columns, which has brought those beyond them nearer.
};

// A path, and all that its floors depend on. In it, `from` counts rows and `to`
// counts columns.
struct PathState {
  std::shared_ptr<const PathNode> root;
  Children texts;        // The pair that it crosses, which may be an older one.
  bool flipped = false;  // Whether the rows follow the pair's second text.
  int64_t block_rows = 0;
  int64_t slope = 0;  // See FloorModel.
  std::vector<Debt> debts;
  int64_t row_edits = 0;  // Letters, since there were no debts.
};

// A row of a window's table that is kept for later edits.
struct Checkpoint {
  int64_t rows_done = 0;
  PartId id = 0;
  std::shared_ptr<const Row> row;  // Null until it is loaded.
};

struct FrontierState {
  bool edits_from = false;  // Which text runs along the rows.
  Band band;
  // Forward, then backward; each by rising `rows_done`.
  std::array<std::vector<Checkpoint>, 2> checkpoints;
};

// A box that an optimal alignment crosses from corner to corner. Its distance
// is known, and its alignment is not.
struct OpenWindow {
  Box box;
  Box core;  // Small edits here leave the corners on an optimal alignment.
  int64_t distance = 0;
  int64_t solve_ns = 0;  // The work of solving it without a frontier.
  std::optional<FrontierState> frontier;
};

struct BandNode;

// A subtree of a band tree, whose diagonals all lie `offset` further up than
// its nodes say. So an edit moves all the rows after it in one step.
struct BandLink {
  std::shared_ptr<const BandNode> node;
  int64_t offset = 0;

  Band reach() const;
  Band sure() const;
  friend bool operator==(const BandLink&, const BandLink&) = default;
};

// The two children of a branch, or else the stretches of a leaf.
struct BandContents {
  std::vector<BandLink> children;
  Stretches stretches;
};

struct BandNode {
  int64_t height = 0;
  int64_t leaves = 1;
  int64_t rows = 0;
  int64_t unsurveyed_rows = 0;
  int64_t work = 0;  // The rows that could be combed in the time of its leaves.
  Band reach;        // The diagonals in any of its stretches,
  Band sure;         // and in all of them.

  // Each is loaded by its id when it is needed. The matrix, if there is one,
  // gives the entry of each seaweed in the lanes of `reach`.
  mutable PartId id = 0;
  mutable std::optional<BandContents> contents;
  mutable PartId matrix_id = 0;
  mutable PackedPermutation matrix;
};

inline Band BandLink::reach() const { return Shift(node->reach, offset); }
inline Band BandLink::sure() const { return Shift(node->sure, offset); }

// What the tracker's choices rest on, in nanoseconds of counted work.
struct Ledger {
  int64_t fresh_ns = 0;        // The latest fresh comparison,
  int64_t fresh_distance = 0;  // and its result.
  int64_t savings_ns = 0;      // What updates have saved over fresh ones.
  int64_t wanted_ns = 0;  // The savings that the last try of the path lacked.
  int64_t frontier_savings_ns = 0;
  std::array<int64_t, 2> cursors = {-1, -1};  // Where each text's edit ended.
  bool prepared = false;
  int64_t band_savings_ns = 0;  // What may be spent on building a band tree.
  int64_t recent_letters = 0;   // Edited in each update, as a moving mean.
  bool band_complete = false;   // Whether updates go by the band tree.
};

// The root record of one pair.
struct TrackerState {
  PairKey key;
  Cell size;  // In letters.
  int64_t distance = 0;
  std::optional<PathState> path;
  std::vector<OpenWindow> windows;
  int64_t spare = 0;  // The letters that may still be edited in their cores.
  Ledger ledger;
  BandLink band;  // May have no node. Its rows follow the second text.
};

class TrackingStore : public virtual DerivedStore {
 public:
  // A distance is found under the flipped key too.
  virtual absl::StatusOr<std::optional<int64_t>> FindDistance(
      const PairKey& key) = 0;
  virtual absl::Status SaveDistance(const PairKey& key, int64_t distance) = 0;

  virtual absl::StatusOr<std::optional<TrackerState>> FindTracker(
      const PairKey& key) = 0;
  // The pair last saved with `key.from` on either side.
  virtual absl::StatusOr<std::optional<PairKey>> FindLatestPair(
      const PairKey& key) = 0;
  // The roots and the checkpoints need their ids.
  virtual absl::Status SaveTracker(const TrackerState& state) = 0;

  // The children of a branch. Blocks come back without their sums: `cost`,
  // `excess` and `levels`.
  virtual absl::StatusOr<std::optional<std::vector<PathNode>>> FindNodes(
      PartId id) = 0;
  virtual absl::StatusOr<PartId> SaveNodes(const PathNodes& nodes) = 0;

  // Children come back with their ids, and without what those name.
  virtual absl::StatusOr<std::optional<BandContents>> FindBandContents(
      PartId id) = 0;
  virtual absl::StatusOr<PartId> SaveBandContents(
      const BandContents& contents) = 0;
  // The caller checks the codes.
  virtual absl::StatusOr<std::optional<PackedPermutation>> FindBandMatrix(
      PartId id) = 0;
  virtual absl::StatusOr<PartId> SaveBandMatrix(
      const PackedPermutation& matrix) = 0;

  virtual absl::StatusOr<std::optional<Row>> FindRow(PartId id) = 0;
  virtual absl::StatusOr<PartId> SaveRow(const Row& row) = 0;
};

}  // namespace stemma
