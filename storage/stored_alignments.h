#pragma once

#include <cstdint>
#include <memory>

#include "core/estimate/sampler.h"
#include "core/tokens/token_letters.h"
#include "core/tracking/records.h"
#include "core/unit/seaweed_matrices.h"
#include "core/weighted/weighted_matrices.h"
#include "storage/transaction.h"

namespace stemma {

class AlignmentCache;

// Alignments as records, read one at a time when asked for, within a budget.
class StoredAlignments : public TrackingStore,
                         public LetterCountStore,
                         public SeaweedStore,
                         public WeightedMatrixStore,
                         public SampleStore {
 public:
  // `transaction` must outlive this. Unless `writable`, nothing is saved.
  StoredAlignments(Transaction* transaction, bool writable);
  ~StoredAlignments() override;

  // Bytes of keys and records, before compression. Lowering the budget evicts.
  int64_t bytes() const;
  int64_t budget() const;
  absl::Status SetBudget(int64_t bytes);
  absl::Status Clear();
  // See AlignmentCache.
  void Stage();
  absl::Status Adopt(const StoredAlignments& staged);

  bool empty() const override { return bytes() == 0; }

  absl::StatusOr<std::optional<int64_t>> FindDistance(
      const PairKey& key) override;
  absl::Status SaveDistance(const PairKey& key, int64_t distance) override;
  absl::StatusOr<std::optional<TrackerState>> FindTracker(
      const PairKey& key) override;
  absl::StatusOr<std::optional<PairKey>> FindLatestPair(
      const PairKey& key) override;
  absl::Status SaveTracker(const TrackerState& state) override;
  absl::StatusOr<std::optional<std::vector<PathNode>>> FindNodes(
      PartId id) override;
  absl::StatusOr<PartId> SaveNodes(const PathNodes& nodes) override;
  absl::StatusOr<std::optional<BandContents>> FindBandContents(
      PartId id) override;
  absl::StatusOr<PartId> SaveBandContents(
      const BandContents& contents) override;
  absl::StatusOr<std::optional<PackedPermutation>> FindBandMatrix(
      PartId id) override;
  absl::StatusOr<PartId> SaveBandMatrix(
      const PackedPermutation& matrix) override;
  absl::StatusOr<std::optional<Row>> FindRow(PartId id) override;
  absl::StatusOr<PartId> SaveRow(const Row& row) override;

  absl::StatusOr<std::optional<LetterCount>> FindLetterCount(
      const PairKey& key) override;
  absl::Status SaveLetterCount(const PairKey& key,
                               const LetterCount& count) override;

  absl::StatusOr<std::optional<Seaweeds>> FindMatrix(
      const PairKey& key) override;
  absl::Status SaveMatrix(const PairKey& key, const Seaweeds& matrix) override;

  absl::StatusOr<std::optional<MatrixRecord>> FindWeightedMatrix(
      const PairKey& key, int64_t radius) override;
  absl::Status SaveWeightedMatrix(const PairKey& key, int64_t radius,
                                  const MatrixRecord& record) override;
  absl::StatusOr<std::optional<int64_t>> FindIndexRadius(
      const PairKey& key) override;
  absl::Status SaveIndexRadius(const PairKey& key, int64_t radius) override;

  absl::StatusOr<std::optional<SampleRoot>> FindSampleRoot(
      const PairKey& key, uint64_t seed) override;
  absl::Status SaveSampleRoot(const PairKey& key, uint64_t seed,
                              const SampleRoot& root) override;
  absl::StatusOr<std::optional<TreeCells>> FindSampleCells(PartId id) override;
  absl::StatusOr<PartId> SaveSampleCells(const TreeCells& cells) override;

 private:
  std::unique_ptr<AlignmentCache> cache_;
};

}  // namespace stemma
