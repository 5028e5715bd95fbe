#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/box.h"
#include "core/tokens/tokenizer.h"

namespace stemma {

// Turns symbols into the symbols of their letters under a Reading, in a grammar
// of its own. The whole lines of each symbol are read once, so versions that
// share text share its letters, and every engine serves them as it would any
// versions. Not thread-safe.
class Projection {
 public:
  static constexpr int64_t kMaxLineBytes = int64_t{256} << 20;

  // All three must outlive this, and `target` must keep its drafts.
  Projection(Grammar* source, Grammar* target, Tokenizer* tokenizer)
      : source_(source), target_(target), tokenizer_(tokenizer) {}

  // Errors: ResourceExhausted for a line over kMaxLineBytes; the tokenizer's.
  // Cost: linear in the symbols that no earlier call has seen, and in the lines
  // that cross their seams.
  absl::StatusOr<Symbol> Of(const Symbol& root);

  // The letters of some whole lines of `symbol`. And, as Of remembers them,
  // those of its lines between the first line end and the last, which it must
  // have.
  absl::StatusOr<Symbol> Read(const Symbol& symbol, const ByteRange& bytes);
  absl::StatusOr<Symbol> InnerLines(const Symbol& symbol);

  Grammar& source() const { return *source_; }
  Grammar& target() const { return *target_; }
  const Tokenizer& tokenizer() const { return *tokenizer_; }
  int64_t Count(const Symbol& letters) const {
    return letters.size.In(tokenizer_->unit());
  }

  // The bytes of `root` that its letter number `letter` came from.
  // Requires: Of(root) has that letter.
  absl::StatusOr<ByteRange> SourceOf(const Symbol& root, int64_t letter);

  // Turns changes between the letters of two roots into changes between their
  // bytes. Each takes in the overlooked text beside it, and the rest of any
  // character that it would split.
  absl::StatusOr<Changes> InBytes(const Children& roots,
                                  const Changes& changes);

 private:
  // A symbol that has a line end: the bytes up to and including the first, the
  // letters of the whole lines, and the bytes after the last.
  struct Lines {
    int64_t head = 0;
    Symbol letters;
    int64_t tail = 0;
  };

  // A root's letters, and the start of it that was read in one piece: its first
  // line, or all of it.
  struct Whole {
    Symbol letters;
    int64_t head_bytes = 0;
    int64_t head_letters = 0;
  };

  // The last stretch that SourceOf read.
  struct Recent {
    Symbol root;
    int64_t first_letter = 0;
    std::vector<ByteRange> sources;
  };

  absl::StatusOr<Lines> LinesOf(const Symbol& symbol);
  absl::StatusOr<Lines> Join(const Symbol& symbol, const Children& children);
  absl::StatusOr<Symbol> Concatenate(std::initializer_list<Symbol> parts);
  // The bytes of whole lines that hold a letter, and their first letter.
  absl::StatusOr<ByteRange> StretchOf(const Symbol& root, int64_t letter,
                                      int64_t& first_letter);
  // From the end of the letter before `letter` to the beginning of that one.
  // It is backward if the two share a character.
  absl::StatusOr<ByteRange> GapBefore(const Symbol& root, int64_t letter);
  absl::StatusOr<Box> GapBefore(const Children& roots, const Cell& cell);

  Grammar* source_;
  Grammar* target_;
  Tokenizer* tokenizer_;
  absl::flat_hash_map<Symbol, Lines> lines_;
  absl::flat_hash_map<Symbol, Whole> roots_;
  // Some line continues the one before it, so roots are read in one piece.
  bool lines_run_on_ = false;
  std::array<Recent, 2> recent_;
};

}  // namespace stemma
