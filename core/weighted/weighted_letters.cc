#include "core/weighted/weighted_letters.h"

#include "core/base/status.h"

namespace stemma {

WeightedLetters::WeightedLetters(Letters letters, const Weights* weights)
    : Letters(std::move(letters)), weights_(weights), kinds_(alphabet) {
  if (weights->kinds() == 1) return;
  for (uint32_t letter = 0; letter < alphabet; ++letter) {
    kinds_[letter] = weights->KindOf(Original(letter));
  }
}

absl::StatusOr<WeightedLetters> ExpandWeighted(SymbolPair& pair, const Box& box,
                                               const RunContext& ctx) {
  ASSIGN_OR_RETURN(Letters letters, pair.Expand(box));
  return WeightedLetters(std::move(letters), ctx.weights());
}

}  // namespace stemma
