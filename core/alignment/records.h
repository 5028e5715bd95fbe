// What is kept of alignments, and where. All of it is derived from the grammar:
// any record may vanish at any time, and only speed is lost.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/distance/box.h"
#include "core/distance/options.h"
#include "core/distance/row.h"
#include "core/estimate/tree_distance.h"
#include "core/grammar/symbol.h"
#include "core/monge/condensed.h"
#include "core/monge/seaweeds.h"
#include "core/weights/weights.h"

namespace stemma {

// Two symbols under one cost model.
struct PairKey {
  Symbol from;
  Symbol to;
  Costs costs = Costs::kLevenshtein;
  Unit unit = Unit::kChar;
  WeightsId weights = {};
  // Weights may be asymmetric, so a pair that is flipped under them says so.
  bool flipped = false;

  static PairKey Of(const Symbol& from, const Symbol& to,
                    const DistanceOptions& options) {
    return {from, to, options.costs, options.unit,
            options.weights == nullptr ? WeightsId() : options.weights->id()};
  }

  bool weighted() const { return (weights[0] | weights[1]) != 0; }
  PairKey Flipped() const {
    return {to, from, costs, unit, weights, weighted() && !flipped};
  }
  Box box() const { return {{}, {from.size.In(unit), to.size.In(unit)}}; }

  friend bool operator==(const PairKey&, const PairKey&) = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const PairKey& key) {
    return Hash::combine(std::move(hash), key.from, key.to, key.costs, key.unit,
                         key.weights[0]);
  }
};

// Names a record that several alignments can share. 0 is "not stored".
using PartId = uint64_t;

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

// The state of a Sampler.
struct SampleRoot {
  // The pair as it was when the cells were last brought up to date.
  Symbol base_from;
  Symbol base_to;
  int64_t radius = 0;
  int64_t value = 0;
  int64_t drift = 0;  // The letters edited since.
  PartId cells = 0;
};

// Keys hold only lasting symbols. Errors are the store's. A store may ignore
// any Save. Not thread-safe.
class AlignmentStore {
 public:
  virtual ~AlignmentStore() = default;

  // Whether every lookup would find nothing.
  virtual bool empty() const = 0;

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

  virtual absl::StatusOr<std::optional<Seaweeds>> FindMatrix(
      const PairKey& key) = 0;
  virtual absl::Status SaveMatrix(const PairKey& key,
                                  const Seaweeds& matrix) = 0;

  // A boundary matrix if `radius` is 0, and otherwise a band matrix.
  virtual absl::StatusOr<std::optional<CondensedMatrix>> FindWeightedMatrix(
      const PairKey& key, int64_t radius) = 0;
  virtual absl::Status SaveWeightedMatrix(const PairKey& key, int64_t radius,
                                          const CondensedMatrix& matrix) = 0;

  // There is one for the weights and unit of `key`, whatever its symbols.
  virtual absl::StatusOr<std::optional<int64_t>> FindIndexRadius(
      const PairKey& key) = 0;
  virtual absl::Status SaveIndexRadius(const PairKey& key, int64_t radius) = 0;

  virtual absl::StatusOr<std::optional<SampleRoot>> FindSampleRoot(
      const PairKey& key, uint64_t seed) = 0;
  virtual absl::Status SaveSampleRoot(const PairKey& key, uint64_t seed,
                                      const SampleRoot& root) = 0;
  virtual absl::StatusOr<std::optional<std::vector<TreeNode>>> FindSampleCells(
      PartId id) = 0;
  virtual absl::StatusOr<PartId> SaveSampleCells(
      const std::vector<TreeNode>& cells) = 0;
};

}  // namespace stemma
