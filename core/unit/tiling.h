// Distances from boundary matrices. Multiplying them up to the root would cost
// more than it saves, so the table is cut into tiles of one symbol by one, and
// a vector of values is pushed through those that the band touches.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/box.h"
#include "core/model/run_context.h"

namespace stemma {

// The distance if it is at most `bound`, and otherwise some larger number. The
// band starts narrow and widens once if the distance needs it. With `changes`,
// and a distance within the bound, appends an optimal alignment.
//
// Gives nothing if that would take longer than `budget_ns`, or cannot be done:
// the texts are too long for their borders to be held, or a symbol splits a
// character. Requires: no empty side.
absl::StatusOr<std::optional<int64_t>> TiledDistance(
    Grammar& grammar, const Symbol& from, const Symbol& to, int64_t bound,
    double budget_ns, RunContext& ctx, Changes* changes);

// The differences along the last row of the table whose first row is all 0, on
// the same terms.
absl::StatusOr<std::optional<std::vector<int8_t>>> TiledLastRow(
    Grammar& grammar, const Symbol& from, const Symbol& to, double budget_ns,
    RunContext& ctx);

}  // namespace stemma
