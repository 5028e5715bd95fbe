#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/model/hierarchy.h"
#include "core/model/run_context.h"
#include "core/weighted/matrix_steps.h"

namespace stemma {

struct MatrixRecord {
  // Nothing for a symbol that an index has left out.
  std::optional<CondensedMatrix> matrix;
};

class WeightedMatrixStore : public virtual DerivedStore {
 public:
  // A boundary matrix if `radius` is 0, and otherwise a band matrix.
  virtual absl::StatusOr<std::optional<MatrixRecord>> FindWeightedMatrix(
      const PairKey& key, int64_t radius) = 0;
  virtual absl::Status SaveWeightedMatrix(const PairKey& key, int64_t radius,
                                          const MatrixRecord& record) = 0;

  // There is one for the weights and unit of `key`, whatever its symbols.
  virtual absl::StatusOr<std::optional<int64_t>> FindIndexRadius(
      const PairKey& key) = 0;
  virtual absl::Status SaveIndexRadius(const PairKey& key, int64_t radius) = 0;
};

// The weighted matrices that exist already: those in the store, and recent ones
// in memory. Not thread-safe.
class WeightedMatrices {
 public:
  struct Key {
    PairKey pair;
    int64_t radius = 0;  // Of a band matrix; 0 for a boundary matrix.
    // Names text that has no symbol, such as a power. It is not stored.
    std::string content;

    friend bool operator==(const Key&, const Key&) = default;
    template <typename Hash>
    friend Hash AbslHashValue(Hash hash, const Key& key) {
      return Hash::combine(std::move(hash), key.pair, key.radius, key.content);
    }
  };

  // `store` may be null, and must outlive this.
  explicit WeightedMatrices(WeightedMatrixStore* store) : store_(store) {}

  // Nothing if the key is unknown; null if an index has left its symbol out.
  absl::StatusOr<std::optional<SharedMatrix>> Find(const Key& key,
                                                   const RunContext& ctx);
  absl::StatusOr<SharedMatrix> Add(const Key& key, MatrixRecord record,
                                   RunContext& ctx);

  // The radius of the band matrices that an index has stored under the weights
  // and unit of `key`, or 0.
  absl::StatusOr<int64_t> IndexRadius(const PairKey& key);
  absl::Status SetIndexRadius(const PairKey& key, int64_t radius);

 private:
  bool Storable(const Key& key) const;

  WeightedMatrixStore* store_;
  MatrixCache<Key, MongeMatrix> cache_;
};

}  // namespace stemma
