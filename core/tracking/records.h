// What is kept of a tracked alignment, and where.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/derived_store.h"
#include "core/unit/row.h"

namespace stemma {

// A stretch of the table between two cuts.
struct Piece {
  int64_t rows = 0;
  int64_t columns = 0;
  int64_t distance = 0;
  // The cut at its end holds while no edit comes within `guard` of it, and the
  // edits since it was made cost at most `life`.
  int64_t guard = 0;
  int64_t life = 0;
  int64_t solve_ns = 0;  // The work that solving it afresh last took.

  friend bool operator==(const Piece&, const Piece&) = default;
};

// A row of a piece's table that is kept for later edits.
struct Checkpoint {
  int64_t rows_done = 0;
  PartId id = 0;
  std::shared_ptr<const Row> row;  // Null until it is loaded.
};

struct FrontierState {
  int64_t piece = -1;       // -1 if there is no frontier.
  bool edits_from = false;  // Which text runs along the rows.
  Band band;
  // Forward, then backward; each by rising `rows_done`.
  std::array<std::vector<Checkpoint>, 2> checkpoints;
};

// What the planner remembers of earlier edits.
struct EditHistory {
  int64_t last_position = -1;
  int64_t frontier_credit_ns = 0;  // What a frontier saves, less what it costs.
  int64_t cuts_credit_ns = 0;      // What has been paid for want of new cuts.
};

// The root of one pair's alignment.
struct AlignmentRoot {
  PairKey key;
  std::vector<PartId> groups;  // Runs of pieces, in order.
  int64_t cut_age = 0;  // The cost of the edits since the cuts were made.
  FrontierState frontier;
  EditHistory history;
};

class TrackingStore : public virtual DerivedStore {
 public:
  // A distance is found under the flipped key too.
  virtual absl::StatusOr<std::optional<int64_t>> FindDistance(
      const PairKey& key) = 0;
  virtual absl::Status SaveDistance(const PairKey& key, int64_t distance) = 0;

  virtual absl::StatusOr<std::optional<AlignmentRoot>> FindRoot(
      const PairKey& key) = 0;
  // The pair last saved with `key.from` on either side.
  virtual absl::StatusOr<std::optional<PairKey>> FindLatestPair(
      const PairKey& key) = 0;
  // Its checkpoints need ids, and no rows.
  virtual absl::Status SaveRoot(const AlignmentRoot& root) = 0;

  virtual absl::StatusOr<std::optional<std::vector<Piece>>> FindPieces(
      PartId id) = 0;
  virtual absl::StatusOr<PartId> SavePieces(
      const std::vector<Piece>& pieces) = 0;

  virtual absl::StatusOr<std::optional<Row>> FindRow(PartId id) = 0;
  virtual absl::StatusOr<PartId> SaveRow(const Row& row) = 0;
};

}  // namespace stemma
