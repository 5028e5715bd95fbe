// Where the words of a text come from, for blame. Unlike WordDiffer, which is
// for readers, this keeps all that it can: any space that differs is a change,
// and any run of 24 bytes can have moved.
#pragma once

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "core/changes/word_diff.h"
#include "core/model/run_context.h"
#include "core/model/symbol_pair.h"

namespace stemma {

struct WordTraceOptions {
  int64_t least_moved_bytes = 24;
  int64_t least_copied_bytes = 64;
  // These are as in WordDiffOptions.
  int64_t most_searched_bytes = int64_t{64} << 20;
  int64_t most_worded_bytes = int64_t{16} << 20;
};

// Not thread-safe.
class WordTracer {
 public:
  // `grammar` must outlive the tracer.
  static absl::StatusOr<std::unique_ptr<WordTracer>> Make(
      Grammar* grammar, const WordTraceOptions& options);

  // `lines` are the lines that differ, as from DiffLines. Nothing is respaced.
  // Errors: those of Align. Cost: about linear in those lines, and in the old
  // text if it is searched for copies.
  absl::StatusOr<WordDiff> Trace(const Symbol& from, const Symbol& to,
                                 const Changes& lines);

 private:
  WordTracer(Grammar* grammar, const WordTraceOptions& options)
      : grammar_(*grammar), options_(options) {}

  absl::Status AddWordChanges(SymbolPair& pair, const Box& bytes,
                              RunContext& ctx, Changes& changes);

  Grammar& grammar_;
  WordTraceOptions options_;
  std::unique_ptr<Tokenizer> tokenizer_;
};

}  // namespace stemma
