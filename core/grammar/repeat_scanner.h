#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"

namespace stemma {

// Finds how far texts go on repeating one word. It remembers the symbols that
// repeat it throughout, so "abc" pasted a billion times takes about 30 steps,
// wherever the scan starts.
//
// Cost of a scan: O(log n), beyond one pass over the distinct symbols.
class RepeatScanner {
 public:
  // `grammar` must outlive this. Requires: a word that is not empty.
  RepeatScanner(Grammar* grammar, std::string_view word, bool backward);

  // How many bytes of `root` from `offset` on, or before it, repeat the word,
  // up to `limit`. The word's first, or last, `phase` bytes are already past.
  absl::StatusOr<int64_t> Scan(const Symbol& root, int64_t offset,
                               int64_t phase, int64_t limit);

 private:
  // `skip` counts from the end of `symbol` at which the scan enters it.
  absl::StatusOr<int64_t> Walk(const Symbol& symbol, int64_t skip,
                               int64_t phase, int64_t limit);
  absl::StatusOr<int64_t> WalkLeaf(const Symbol& leaf, int64_t skip,
                                   int64_t phase, int64_t limit);
  absl::StatusOr<int64_t> WalkRule(const Symbol& rule, int64_t skip,
                                   int64_t phase, int64_t limit);

  Grammar* grammar_;
  int64_t period_;
  bool backward_;
  std::string repeated_;  // Whole words, enough for any leaf at any phase.
  absl::flat_hash_set<std::pair<Symbol, int64_t>> repeats_at_phase_;
};

}  // namespace stemma
