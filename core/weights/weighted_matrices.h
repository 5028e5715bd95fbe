#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/alignment/records.h"
#include "core/distance/job.h"
#include "core/monge/monge_matrix.h"

namespace stemma {

using SharedMatrix = std::shared_ptr<const MongeMatrix>;

// The weighted matrices that are at hand: those in the store, and recent ones
// in memory. Not thread-safe.
class WeightedMatrices {
 public:
  static constexpr size_t kDefaultCacheBytes = size_t{256} << 20;

  struct Key {
    PairKey pair;
    int64_t radius = 0;  // Of a band matrix; 0 for a boundary matrix.
    // For a matrix that belongs to a text and to no symbol. It is not stored.
    std::string content;

    friend bool operator==(const Key&, const Key&) = default;
    template <typename Hash>
    friend Hash AbslHashValue(Hash hash, const Key& key) {
      return Hash::combine(std::move(hash), key.pair, key.radius, key.content);
    }
  };

  // `store` may be null, and must outlive this.
  explicit WeightedMatrices(AlignmentStore* store,
                            size_t cache_bytes = kDefaultCacheBytes)
      : store_(store), cache_bytes_(cache_bytes) {}

  // Null if the matrix is not at hand.
  absl::StatusOr<SharedMatrix> Find(const Key& key, const Job& job);
  absl::StatusOr<SharedMatrix> Add(const Key& key, CondensedMatrix matrix,
                                   Job& job);

  // The radius of the band matrices that an index has stored under the weights
  // and unit of `key`, or 0.
  absl::StatusOr<int64_t> IndexRadius(const PairKey& key);
  absl::Status SetIndexRadius(const PairKey& key, int64_t radius);

 private:
  bool Storable(const Key& key) const;
  SharedMatrix Remember(const Key& key, SharedMatrix matrix);

  AlignmentStore* store_;
  size_t cache_bytes_;
  size_t bytes_ = 0;
  // Two generations, so that the matrices in use survive a clear-out.
  absl::flat_hash_map<Key, SharedMatrix> young_;
  absl::flat_hash_map<Key, SharedMatrix> old_;
};

}  // namespace stemma
