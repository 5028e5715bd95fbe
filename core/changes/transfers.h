#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/word_trace.h"

namespace stemma {

// Finds what `changes` add in what they remove, and then in the whole old text.
// The transfers have no edits yet. This is a heuristic: some may be missed.
absl::StatusOr<std::vector<Transfer>> FindTransfers(
    SymbolPair& pair, const Changes& changes, const WordTraceOptions& options);

}  // namespace stemma
