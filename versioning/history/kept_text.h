#pragma once

#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/word_trace.h"
#include "core/match/match.h"

namespace stemma {

// A run of bytes that a text has from one of its parents.
struct KeptText {
  Symbol parent;
  Match match;  // From the parent to the text.
};

// Finds by a word diff what a text keeps of its parents, in place, moved or
// copied. Text that is only rewrapped, or given other line ends, is kept.
// Not thread-safe.
class KeptTextFinder {
 public:
  // `grammar` must outlive the finder.
  explicit KeptTextFinder(Grammar* grammar) : grammar_(*grammar) {}

  // The runs are in order and disjoint in `text`. Where several parents have
  // some bytes, the longest run takes them. Requires: UTF-8.
  // Cost: for each parent, about linear in the lines that differ.
  absl::StatusOr<std::vector<KeptText>> Find(const std::vector<Symbol>& parents,
                                             const Symbol& text);

 private:
  absl::StatusOr<std::vector<Match>> FindInOne(const Symbol& parent,
                                               const Symbol& text);

  Grammar& grammar_;
  std::unique_ptr<WordTracer> tracer_;
};

}  // namespace stemma
