#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/model/box.h"
#include "core/model/symbol_pair.h"

namespace stemma {

// The distances of pieces already solved, for a series of comparisons over one
// grammar. Not thread-safe.
class PieceMemo {
 public:
  // Names a piece by the stored text that spells it, so equal keys mean equal
  // texts wherever they stand. Cost: a step for each leaf; no text is read.
  static absl::StatusOr<std::string> Key(SymbolPair& pair, const Box& box,
                                         const DistanceOptions& options);

  std::optional<int64_t> Find(const std::string& key) const;

  // Starts afresh when the keys outgrow a fixed budget.
  void Add(const std::string& key, int64_t distance);

 private:
  absl::flat_hash_map<std::string, int64_t> distances_;
  size_t bytes_ = 0;
};

}  // namespace stemma
