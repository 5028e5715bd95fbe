#include "core/weighted/weighted_matrices.h"

#include <utility>

#include "core/base/status.h"

namespace stemma {
namespace {

SharedMatrix MatrixOf(MatrixRecord record, const RunContext& ctx) {
  return record.matrix ? Share(*std::move(record.matrix), ctx) : nullptr;
}

}  // namespace

bool WeightedMatrices::Storable(const Key& key) const {
  return store_ != nullptr && key.content.empty() && key.pair.storable();
}

absl::StatusOr<std::optional<SharedMatrix>> WeightedMatrices::Find(
    const Key& key, const RunContext& ctx) {
  if (auto recent = cache_.Find(key)) return recent;
  if (!Storable(key) || store_->empty()) return std::nullopt;
  ASSIGN_OR_RETURN(std::optional<MatrixRecord> stored,
                   store_->FindWeightedMatrix(key.pair, key.radius));
  if (!stored) return std::nullopt;
  return cache_.Add(key, MatrixOf(*std::move(stored), ctx));
}

absl::StatusOr<SharedMatrix> WeightedMatrices::Add(const Key& key,
                                                   MatrixRecord record,
                                                   RunContext& ctx) {
  ctx.Count(&MatrixWork::matrices_built);
  if (Storable(key)) {
    RETURN_IF_ERROR(store_->SaveWeightedMatrix(key.pair, key.radius, record));
  }
  return cache_.Add(key, MatrixOf(std::move(record), ctx));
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
