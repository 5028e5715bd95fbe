#pragma once

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "core/model/derived_store.h"
#include "core/tokens/projection.h"
#include "core/tracking/letter_source.h"

namespace stemma {

// Of a symbol that has a line end: the bytes up to and including the first, the
// letters of the whole lines after it, and the bytes after the last.
struct LetterCount {
  int64_t head_bytes = 0;
  int64_t letters = 0;
  int64_t tail_bytes = 0;
};

// Counts are kept for `key.from`, under the key's unit and weights.
class LetterCountStore : public virtual DerivedStore {
 public:
  virtual absl::StatusOr<std::optional<LetterCount>> FindLetterCount(
      const PairKey& key) = 0;
  virtual absl::Status SaveLetterCount(const PairKey& key,
                                       const LetterCount& count) = 0;
};

// The words, lines or folded characters of texts, as a tracker's letters.
//
// The count of letters in each large symbol is stored. So a new process finds
// word number 300,000 by walking down the grammar, and reads only the lines
// around it. An edit adds O(log n) counts. The letters themselves are not
// stored, since only their equality matters.
//
// Where a letter can reach across a line end (see Tokenizer::ContinuesLine),
// each process reads the whole text.
class TokenLetters : public LetterSource {
 public:
  // `model` has the unit of the source, and names the reading and its costs in
  // `weights`. `store` may be null. The pointers must outlive this.
  TokenLetters(Projection* projection, const PairKey& model,
               LetterCountStore* store, const Tuning& tuning)
      : projection_(*projection),
        model_(model),
        store_(store),
        counted_leaves_(tuning.tracking.counted_leaves) {}

  Grammar& grammar() override { return projection_.target(); }
  PairKey Key(const Children& texts,
              const DistanceOptions& options) const override;
  double ReadingNs(const Children& texts) const override;

  absl::StatusOr<int64_t> Count(const Symbol& text) override;
  absl::StatusOr<Symbol> ReadAll(const Symbol& text) override {
    return projection_.Of(text);
  }
  absl::StatusOr<Excerpt> Read(const Symbol& text, int64_t begin,
                               int64_t end) override;
  absl::Status Save(const Symbol& text) override;
  absl::StatusOr<TextEdit> FindEdit(const Children& versions, double most_ns,
                                    RunContext& ctx) override;

 private:
  // Whole lines of a text: those inside a symbol, or one that is read by
  // itself.
  struct Part {
    Symbol symbol;
    ByteRange bytes;  // In the symbol.
    bool inner = false;
    int64_t letters = 0;
  };
  using Parts = absl::InlinedVector<Part, 3>;

  struct Known {
    LetterCount count;
    bool stored = false;
  };

  bool ByLines() const {
    return !projection_.tokenizer().combines_across_space();
  }
  PairKey KeyOf(const Symbol& symbol) const;
  absl::StatusOr<LetterCount> CountOf(const Symbol& symbol);
  absl::StatusOr<Symbol> LettersOf(const Part& part);
  absl::StatusOr<Part> Line(const Symbol& symbol, const ByteRange& bytes);
  absl::StatusOr<Part> Inner(const Symbol& symbol);
  // A text's first line, inner lines and last line. And those that make up the
  // inner lines of a symbol that is no leaf. Both are in order and adjoin.
  absl::StatusOr<Parts> PartsOfText(const Symbol& text);
  absl::StatusOr<Parts> PartsOfRule(const Symbol& symbol);

  // Appends the parts that overlap letters [begin, end). `next` is the number
  // of their first letter, and moves past them.
  absl::Status Gather(const Parts& parts, int64_t begin, int64_t end,
                      int64_t& next, Excerpt& excerpt);
  // The letters before a byte at which a line begins, or the text ends.
  absl::StatusOr<int64_t> LettersBefore(const Symbol& text, int64_t byte);
  // Changes of bytes, widened to whole lines and joined where they then
  // overlap.
  absl::StatusOr<Changes> InWholeLines(const Children& versions,
                                       const Changes& changes);

  Projection& projection_;
  PairKey model_;
  LetterCountStore* store_;
  int64_t counted_leaves_;
  absl::flat_hash_map<Symbol, Known> known_;
  // Lines that were read by themselves, by their symbol and first byte.
  absl::flat_hash_map<std::pair<Symbol, int64_t>, Symbol> lines_;
};

}  // namespace stemma
