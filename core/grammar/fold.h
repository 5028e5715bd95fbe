#pragma once

#include <functional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/base/status.h"
#include "core/grammar/grammar.h"

namespace stemma {

// Computes a value for a symbol from the values of its leaves. Each rule is
// opened once, however many texts share it or however often one repeats it.
template <typename Value>
class SymbolFold {
 public:
  using OfLeaf = std::function<absl::StatusOr<Value>(const Symbol&)>;
  // Takes a rule, its two sides, and their values.
  using OfRule = std::function<absl::StatusOr<Value>(
      const Symbol&, const Children&, const Value&, const Value&)>;

  // `grammar` must outlive the fold, and keep its drafts meanwhile.
  SymbolFold(Grammar* grammar, OfLeaf of_leaf, OfRule of_rule)
      : grammar_(*grammar),
        of_leaf_(std::move(of_leaf)),
        of_rule_(std::move(of_rule)) {}

  // The default value for the empty text.
  absl::StatusOr<Value> Of(const Symbol& symbol) {
    if (symbol.empty()) return Value();
    if (symbol.is_leaf()) return of_leaf_(symbol);
    if (const auto known = values_.find(symbol.id); known != values_.end()) {
      return known->second;
    }
    ASSIGN_OR_RETURN(const Children sides, grammar_.Expand(symbol));
    ASSIGN_OR_RETURN(const Value left, Of(sides.left));
    ASSIGN_OR_RETURN(const Value right, Of(sides.right));
    ASSIGN_OR_RETURN(const Value value, of_rule_(symbol, sides, left, right));
    return values_[symbol.id] = value;
  }

 private:
  Grammar& grammar_;
  OfLeaf of_leaf_;
  OfRule of_rule_;
  absl::flat_hash_map<uint64_t, Value> values_;
};

// Adds up a count of each leaf's bytes.
inline SymbolFold<int64_t> SumOverLeaves(Grammar* grammar,
                                         SymbolFold<int64_t>::OfLeaf count) {
  return {grammar, std::move(count),
          [](const Symbol&, const Children&, int64_t left, int64_t right) {
            return left + right;
          }};
}

}  // namespace stemma
