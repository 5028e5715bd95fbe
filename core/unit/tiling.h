// Edit distance from the boundary matrices of tiles (see tile_grid.h). It pays
// for text that repeats: two texts pasted from one block each have only a few
// distinct tiles. Cost: the sides of each tile in the band, plus building each
// distinct matrix that is not stored.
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
MaybeDistance TiledDistance(Grammar& grammar, const Symbol& from,
                            const Symbol& to, int64_t bound, double budget_ns,
                            RunContext& ctx, Changes* changes);

// The differences along the last row of the table whose first row is all 0, on
// the same terms.
absl::StatusOr<std::optional<std::vector<int8_t>>> TiledLastRow(
    Grammar& grammar, const Symbol& from, const Symbol& to, double budget_ns,
    RunContext& ctx);

}  // namespace stemma
