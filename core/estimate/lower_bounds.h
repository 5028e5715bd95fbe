#pragma once

#include "absl/status/status.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/unit/guide.h"

namespace stemma {

// Raises `bounds.lower`, under unit or indel costs, by two arguments:
//
// - An edit takes away at most one letter and adds at most one. Anchors have
//   the same letters on both sides, so only the gaps need counting.
// - A gram of a gap that the other text lacks, anywhere in the band, must be
//   edited.
//
// Cost: linear in the gaps. An argument that cannot help is not tried.
absl::Status RaiseLowerBound(SymbolPair& pair, Guide guide, RunContext& ctx,
                             Bounds& bounds);

}  // namespace stemma
