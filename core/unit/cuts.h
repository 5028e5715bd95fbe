// Splits a comparison at the anchors that an optimal alignment provably follows
// (after Gorbachev and Kociumaka, §6; docs/distance.md has the proof). Between
// gaps that cost 3 and 4, an anchor with 7 seeds is safe: avoiding it costs as
// much as both gaps. Cost: linear in the text scanned for seeds, which is
// usually about the bound for each anchor.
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

// Whether the text of `box` repeats too much for cuts, at a distance of
// `edits`. It judges by a few samples. Cost: linear in `edits`.
// The edits fall in at most `places` places.
absl::StatusOr<bool> SeedsAreScarce(SymbolPair& pair, const Box& box,
                                    int64_t edits, int64_t places,
                                    RunContext& ctx);

// Splits `guide` at its safe anchors. If the distance across it is at most
// `bound`, it equals the sum of the distances across the parts; if not, that
// sum exceeds `bound` too. Reads at most about `max_bytes`.
absl::StatusOr<std::vector<Guide>> CutGuide(SymbolPair& pair, Guide guide,
                                            int64_t bound, int64_t max_bytes,
                                            RunContext& ctx);

}  // namespace stemma
