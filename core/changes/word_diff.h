// Differences as a reader sees them: whole words, and passages that have moved.
// Positions count bytes of two texts, and never split a character.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/box.h"
#include "core/model/options.h"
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
  // Whether some white space differs that is neither shown nor ignored.
  bool hides_space = false;
};

struct WordDiffOptions {
  Reading ignoring;
  // Whether every difference in white space is a change.
  bool show_space = false;
  // Copies are looked for in an old text of up to this length.
  int64_t most_searched_bytes = int64_t{64} << 20;
  // A longer changed stretch is compared by characters. Moves are found among
  // changed stretches of up to twice this length in all. At most 256 MiB.
  int64_t most_worded_bytes = int64_t{16} << 20;
};

// Makes diffs for reading, which are not the shortest. Rewrapping and indenting
// are no change, a rewritten sentence is one, and a moved passage has its edits
// inside. Words are those of ScanWord. Not thread-safe.
class WordDiffer {
 public:
  // `grammar` must outlive the differ.
  static absl::StatusOr<std::unique_ptr<WordDiffer>> Make(
      Grammar* grammar, const WordDiffOptions& options);

  // `lines` are the lines that differ, as from DiffLines.
  // Errors: those of Align. Cost: about linear in those lines, and in the old
  // text if it is searched for copies. Where long stretches share no phrase,
  // that of FlatChanges on their words.
  absl::StatusOr<WordDiff> Diff(const Symbol& from, const Symbol& to,
                                const Changes& lines,
                                const DistanceOptions& resources);

 private:
  WordDiffer(Grammar* grammar, const WordDiffOptions& options)
      : grammar_(*grammar), options_(options) {}

  Grammar& grammar_;
  WordDiffOptions options_;
  std::unique_ptr<Tokenizer> folder_;  // Null unless case or form is ignored.
};

}  // namespace stemma
