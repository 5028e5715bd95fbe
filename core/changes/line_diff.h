#pragma once

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/box.h"
#include "core/model/options.h"
#include "core/model/symbol_pair.h"

namespace stemma {

struct LineDiff {
  Changes changes;  // Positions count lines.
  Work work;
};

// The number of lines. A last line counts even without its newline.
absl::StatusOr<int64_t> CountLines(Grammar& grammar, const Symbol& root);

// The bytes of a box of lines.
absl::StatusOr<Box> BytesOfLines(SymbolPair& pair, const Box& lines);

// Appends the bytes that an optimal alignment of characters changes in a box of
// bytes. It is for lines too long to hold in memory. Errors: those of Align.
absl::Status AddCharacterChanges(SymbolPair& pair, const Box& bytes,
                                 const RunContext& ctx, Changes& changes);

enum class LineSearch {
  kFewest,
  // Reads only the lines around what a guide changes, and may find a few more.
  kNearChanges,
};

// The lines that differ: as few as can be, if the stretch between the first
// and the last difference can be expanded. For longer texts, the lines that an
// optimal alignment of characters touches.
// Errors: those of Align.
absl::StatusOr<LineDiff> DiffLines(Grammar& grammar, const Symbol& from,
                                   const Symbol& to,
                                   const DistanceOptions& options,
                                   LineSearch search = LineSearch::kFewest);

}  // namespace stemma
