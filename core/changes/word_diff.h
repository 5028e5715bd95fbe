// Differences as a reader sees them: whole words, and blocks that have moved.
// Positions count bytes of two texts, and never split a character.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"
#include "core/tokens/tokenizer.h"

namespace stemma {

// Added text that the old text has elsewhere.
struct Transfer {
  Box box;
  // Whether its old place is removed, and no earlier transfer came from there.
  bool moved = false;
  Changes edits;  // Within the box. Between them, only white space may differ.
};

struct WordDiff {
  // What a reader is shown. Between them, both texts have the same words in the
  // same paragraphs.
  Changes changes;
  // The other places where they differ: rewrapping and indenting.
  Changes respaced;
  // In the order of the new text. Each lies within what one change adds, and a
  // moved one within what another removes.
  std::vector<Transfer> transfers;
};

struct WordDiffOptions {
  Reading ignoring;
  // Whether every difference in white space is a change.
  bool show_space = false;
  // Whether any line end parts two paragraphs, and not only a blank line.
  bool lines_are_paragraphs = false;
  int64_t least_moved_bytes = 24;
  int64_t least_copied_bytes = 64;
  // Copies are looked for in an old text of up to this length.
  int64_t most_searched_bytes = int64_t{64} << 20;
  // A longer changed stretch is compared by characters.
  int64_t most_worded_bytes = int64_t{16} << 20;
};

// Not thread-safe.
class WordDiffer {
 public:
  // `grammar` must outlive the differ.
  static absl::StatusOr<std::unique_ptr<WordDiffer>> Make(
      Grammar* grammar, const WordDiffOptions& options);

  // `lines` are the lines that differ, as from DiffLines.
  // Errors: those of Align. Cost: about linear in those lines, and in the old
  // text if it is searched for copies.
  absl::StatusOr<WordDiff> Diff(const Symbol& from, const Symbol& to,
                                const Changes& lines,
                                const DistanceOptions& resources);

 private:
  WordDiffer(Grammar* grammar, const WordDiffOptions& options)
      : grammar_(*grammar), options_(options) {}

  absl::Status AddWordChanges(SymbolPair& pair, const Box& bytes,
                              RunContext& ctx, Changes& changes);
  absl::Status AddCharacterChanges(SymbolPair& pair, const Box& bytes,
                                   RunContext& ctx, Changes& changes);

  Grammar& grammar_;
  WordDiffOptions options_;
  std::unique_ptr<Tokenizer> tokenizer_;
};

}  // namespace stemma
