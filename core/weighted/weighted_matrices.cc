#include "core/weighted/weighted_matrices.h"

#include <utility>

#include "core/base/status.h"
#include "core/grammar/grammar.h"

namespace stemma {
namespace {

SharedMatrix Share(MatrixRecord record, const WeightedTuning& tuning) {
  if (!record.matrix) return nullptr;
  return std::make_shared<const MongeMatrix>(*std::move(record.matrix),
                                             tuning.dense_matrix_ratio);
}

}  // namespace

bool WeightedMatrices::Storable(const Key& key) const {
  return store_ != nullptr && key.content.empty() &&
         !Grammar::IsDraft(key.pair.from) && !Grammar::IsDraft(key.pair.to);
}

SharedMatrix WeightedMatrices::Remember(const Key& key, SharedMatrix matrix) {
  if (bytes_ > cache_bytes_ / 2) {
    old_ = std::exchange(young_, {});
    bytes_ = 0;
  }
  bytes_ +=
      (matrix == nullptr ? sizeof key : matrix->bytes()) + key.content.size();
  return young_[key] = std::move(matrix);
}

absl::StatusOr<std::optional<SharedMatrix>> WeightedMatrices::Find(
    const Key& key, const RunContext& ctx) {
  if (const auto found = young_.find(key); found != young_.end()) {
    return found->second;
  }
  if (const auto node = old_.extract(key)) return Remember(key, node.mapped());
  if (!Storable(key) || store_->empty()) return std::nullopt;
  ASSIGN_OR_RETURN(std::optional<MatrixRecord> stored,
                   store_->FindWeightedMatrix(key.pair, key.radius));
  if (!stored) return std::nullopt;
  return Remember(key, Share(*std::move(stored), ctx.tuning().weighted));
}

absl::StatusOr<SharedMatrix> WeightedMatrices::Add(const Key& key,
                                                   MatrixRecord record,
                                                   RunContext& ctx) {
  ctx.Count(&MatrixWork::matrices_built);
  if (Storable(key)) {
    RETURN_IF_ERROR(store_->SaveWeightedMatrix(key.pair, key.radius, record));
  }
  return Remember(key, Share(std::move(record), ctx.tuning().weighted));
}

absl::StatusOr<int64_t> WeightedMatrices::IndexRadius(const PairKey& key) {
  if (store_ == nullptr || store_->empty()) return 0;
  ASSIGN_OR_RETURN(const std::optional<int64_t> radius,
                   store_->FindIndexRadius(key));
  return radius.value_or(0);
}

absl::Status WeightedMatrices::SetIndexRadius(const PairKey& key,
                                              int64_t radius) {
  return store_ == nullptr ? absl::OkStatus()
                           : store_->SaveIndexRadius(key, radius);
}

}  // namespace stemma
