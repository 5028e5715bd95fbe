// Certified cuts: anchors that some optimal alignment follows (after §6 of
// Gorbachev and Kociumaka). docs/distance.md gives the argument.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/unit/guide.h"

namespace stemma {

// The expected time of CutGuide on text that does not repeat much.
double CutNanoseconds(Guide guide, int64_t bound, const RunContext& ctx);

// Splits `guide` at its safe anchors. If the distance across it is at most
// `bound`, it equals the sum of the distances across the parts; if not, that
// sum exceeds `bound` too. Reads at most about `max_bytes`.
absl::StatusOr<std::vector<Guide>> CutGuide(SymbolPair& pair, Guide guide,
                                            int64_t bound, int64_t max_bytes,
                                            RunContext& ctx);

}  // namespace stemma
