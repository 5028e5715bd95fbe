#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/distance/job.h"
#include "core/distance/symbol_pair.h"
#include "core/weights/weighted_guide.h"
#include "core/weights/weighted_matrices.h"

namespace stemma {

// A stretch of an optimal alignment whose steps are yet to be found.
struct Passage {
  Box box;
  int64_t cost = 0;
};

// The distance across `piece` if it is at most `bound`, and otherwise some
// larger number, from a row of costs that leaps over the anchors by band
// matrices and is swept across the rest. With `passages`, and a distance within
// the bound, appends an optimal alignment as smaller boxes.
//
// Gives nothing if there is no leap to take.
// Errors: ResourceExhausted if a stretch between leaps cannot be expanded.
absl::StatusOr<std::optional<int64_t>> LeapingDistance(
    SymbolPair& pair, const WeightedPiece& piece, int64_t bound,
    WeightedMatrices& matrices, Job& job, std::vector<Passage>* passages);

}  // namespace stemma
