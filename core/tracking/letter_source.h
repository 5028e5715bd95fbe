// How a tracker reads its texts: as letters, and only the part that it needs.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/derived_store.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"

namespace stemma {

// How one version of a text became another, in letters.
struct TextEdit {
  Changes changes;  // From the old text to the new; not always the fewest.
  CommonEnds unchanged;
};

// Turns texts into letters. Errors are the grammar's, and the tokenizer's if
// there is one. Not thread-safe.
class LetterSource {
 public:
  // Some of a text's letters, of which the first has the number `first`.
  struct Excerpt {
    Symbol letters;
    int64_t first = 0;
  };

  virtual ~LetterSource() = default;

  // The grammar of the excerpts.
  virtual Grammar& grammar() = 0;
  // Names the pair in stored records, with all that decides its distance.
  virtual PairKey Key(const Children& texts,
                      const DistanceOptions& options) const = 0;

  // What turning both texts into letters adds to a fresh comparison.
  virtual double ReadingNs(const Children& /*texts*/) const { return 0; }

  virtual absl::StatusOr<int64_t> Count(const Symbol& text) = 0;
  virtual absl::StatusOr<Symbol> ReadAll(const Symbol& text) = 0;
  // An excerpt that holds at least letters [begin, end).
  virtual absl::StatusOr<Excerpt> Read(const Symbol& text, int64_t begin,
                                       int64_t end) = 0;

  // Stores what would spare another process from reading all of `text`.
  virtual absl::Status Save(const Symbol& /*text*/) { return absl::OkStatus(); }

  // Text that the versions do not share in the grammar is searched for equal
  // stretches only if that takes at most `most_ns`.
  // Cost: about the rules and the text that they do not share.
  virtual absl::StatusOr<TextEdit> FindEdit(const Children& versions,
                                            double most_ns,
                                            RunContext& ctx) = 0;
};

// Texts whose letters are their own characters or bytes.
class PlainLetters : public LetterSource {
 public:
  // `grammar` must outlive this. `unit` must be that of every RunContext.
  PlainLetters(Grammar* grammar, Unit unit) : grammar_(grammar), unit_(unit) {}

  Grammar& grammar() override { return *grammar_; }
  PairKey Key(const Children& texts,
              const DistanceOptions& options) const override {
    return PairKey::Of(texts.left, texts.right, options);
  }
  absl::StatusOr<int64_t> Count(const Symbol& text) override {
    return text.size.In(unit_);
  }
  absl::StatusOr<Symbol> ReadAll(const Symbol& text) override { return text; }
  absl::StatusOr<Excerpt> Read(const Symbol& text, int64_t /*begin*/,
                               int64_t /*end*/) override {
    return Excerpt{text};
  }
  absl::StatusOr<TextEdit> FindEdit(const Children& versions, double most_ns,
                                    RunContext& ctx) override;

 private:
  Grammar* grammar_;
  Unit unit_;
};

// Excerpts of two texts, and where a box of their table lies in them.
struct BoxLetters {
  SymbolPair pair;
  Box box;
};
absl::StatusOr<BoxLetters> ReadBox(LetterSource& source, const Children& texts,
                                   const Box& box, RunContext& ctx);

// The letters of the two sides of `box`, and no others.
absl::StatusOr<Children> CutBox(LetterSource& source, const Children& texts,
                                const Box& box, RunContext& ctx);

}  // namespace stemma
