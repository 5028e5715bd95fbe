// What the unit and the weighted hierarchy of boundary matrices share.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/grammar/grammar.h"
#include "core/model/derived_store.h"

namespace stemma {

// A table split in two, along the seam of one text's rule.
struct Halves {
  PairKey first;
  PairKey second;
  bool stacked = false;  // Whether `from` was split, rather than `to`.

  static Halves Of(const PairKey& key, bool stacked, const Children& sides) {
    Halves halves{key, key, stacked};
    (stacked ? halves.first.from : halves.first.to) = sides.left;
    (stacked ? halves.second.from : halves.second.to) = sides.right;
    return halves;
  }
};

// A running estimate of the time to build some matrices.
struct BuildEstimate {
  double nanoseconds = 0;
  double budget_ns = 0;  // Counting stops beyond this.
  absl::flat_hash_set<PairKey> counted;

  bool exceeded() const { return nanoseconds > budget_ns; }
  // Whether the matrix of `key` must still be counted.
  bool Admit(const PairKey& key) {
    return !exceeded() && counted.insert(key).second;
  }
};

// About 256 MB of recent matrices. There are two generations, so that those in
// use survive when the older one is dropped.
template <typename Key, typename Matrix>
class MatrixCache {
 public:
  using Pointer = std::shared_ptr<const Matrix>;

  std::optional<Pointer> Find(const Key& key) {
    if (const auto it = young_.find(key); it != young_.end()) return it->second;
    if (const auto node = old_.extract(key)) return Add(key, node.mapped());
    return std::nullopt;
  }

  Pointer Add(const Key& key, Pointer matrix) {
    constexpr size_t kGenerationBytes = 128 << 20;
    if (bytes_ > kGenerationBytes) {
      old_ = std::exchange(young_, {});
      bytes_ = 0;
    }
    bytes_ += matrix == nullptr ? sizeof key : matrix->bytes();
    return young_[key] = std::move(matrix);
  }

 private:
  size_t bytes_ = 0;
  absl::flat_hash_map<Key, Pointer> young_;
  absl::flat_hash_map<Key, Pointer> old_;
};

}  // namespace stemma
