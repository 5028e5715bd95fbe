// Replacing a string in symbols, without expanding them.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"

namespace stemma {

// Finds a string in a text that comes in pieces (Knuth, Morris and Pratt).
class Needle {
 public:
  // Requires: 1 to 2^31 - 1 bytes.
  explicit Needle(std::string bytes);

  const std::string& bytes() const { return bytes_; }

  // Where the first occurrence that ends in `piece` does so, or npos. `matched`
  // is the state between calls: how many bytes of the needle end the text so
  // far. It is 0 at the start, and after an occurrence.
  size_t FindEnd(std::string_view piece, int32_t& matched) const;

 private:
  std::string bytes_;
  std::vector<int32_t> borders_;  // The longest proper one of each prefix.
};

// Replaces a needle from left to right, as Python's str.replace does. Symbols
// that shared a part still do afterwards, and parts without it stay as they
// are. Cost, over all calls: linear in the distinct rules and leaves, and
// O(log n) drafts for each that is changed.
class Replacer {
 public:
  struct Hooks {
    // What stands in for the occurrence whose last byte has this address.
    std::function<absl::StatusOr<Symbol>(uint64_t)> replacement;
    // Learns the address and length of stored text that is cut out.
    std::function<void(uint64_t, int64_t)> cut;
  };

  // Both must outlive the replacer, and the grammar keep its drafts meanwhile.
  Replacer(Grammar* grammar, const Needle* needle, Hooks hooks)
      : grammar_(*grammar), needle_(*needle), hooks_(std::move(hooks)) {}

  // Of occurrences that do not overlap.
  absl::StatusOr<int64_t> Count(const Symbol& root);
  // The result may hold new occurrences, which the replacements formed.
  // Errors: those of Merge and of the hook.
  absl::StatusOr<Symbol> ReplaceAll(const Symbol& root) {
    return Rewrite(root, 0, 0);
  }

 private:
  // Of the occurrences that end in a symbol.
  struct Findings {
    int64_t count = 0;
    int32_t reach = 0;    // How far the first starts before the symbol.
    int32_t matched = 0;  // The needle's state after the symbol.
  };

  absl::StatusOr<Findings> Scan(const Symbol& symbol, int32_t matched);
  // Also cuts the last `tail` bytes, with which a later occurrence starts.
  absl::StatusOr<Symbol> Rewrite(const Symbol& symbol, int32_t matched,
                                 int64_t tail);
  absl::StatusOr<Symbol> RewriteRule(const Symbol& rule, int32_t matched,
                                     int64_t tail);
  absl::StatusOr<Symbol> RewriteLeaf(const Symbol& leaf, int32_t matched,
                                     int64_t tail);

  Grammar& grammar_;
  const Needle& needle_;
  Hooks hooks_;
  absl::flat_hash_map<std::pair<uint64_t, int32_t>, Findings> scanned_;
  absl::flat_hash_map<std::tuple<Symbol, int32_t, int64_t>, Symbol> rewritten_;
};

}  // namespace stemma
