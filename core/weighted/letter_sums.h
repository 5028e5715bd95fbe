#pragma once

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/weights.h"

namespace stemma {

struct LetterTotals {
  int64_t insertion = 0;
  int64_t deletion = 0;
  int64_t potential = 0;
  // The first letter that closed weights do not list.
  std::optional<uint32_t> missing;
};

// Sums the costs of a text's letters. Not thread-safe.
class LetterSums {
 public:
  // Both must outlive this.
  LetterSums(Grammar* grammar, const Weights* weights, Unit unit)
      : grammar_(grammar), weights_(weights), unit_(unit) {}

  // Requires: whole characters, and a length that the weights fit.
  // Cost: linear in the distinct symbols that no earlier call has seen, or
  // constant if all letters cost the same.
  absl::StatusOr<LetterTotals> Of(const Symbol& symbol);

 private:
  // Counts the characters that lie wholly inside `symbol`.
  absl::StatusOr<LetterTotals> Inside(const Symbol& symbol);
  absl::Status AddSplitCharacter(const Symbol& symbol, int64_t seam,
                                 LetterTotals& totals);
  void Add(std::string_view text, LetterTotals& totals) const;

  Grammar* grammar_;
  const Weights* weights_;
  Unit unit_;
  absl::flat_hash_map<Symbol, LetterTotals> known_;
};

}  // namespace stemma
