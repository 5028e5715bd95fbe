#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/status.h"
#include "core/model/letters.h"
#include "core/model/symbol_pair.h"
#include "core/model/weights.h"

namespace stemma {

// Two texts in memory, with the costs of their letters.
class WeightedLetters : public Letters {
 public:
  // `weights` must outlive this.
  WeightedLetters(Letters letters, const Weights* weights)
      : Letters(std::move(letters)), weights_(weights), kinds_(alphabet) {
    if (weights->kinds() == 1) return;
    for (uint32_t letter = 0; letter < alphabet; ++letter) {
      kinds_[letter] = weights->KindOf(Original(letter));
    }
  }

  const Weights& weights() const { return *weights_; }
  uint16_t KindOf(uint32_t letter) const { return kinds_[letter]; }

  int64_t Insertion(uint32_t letter) const {
    return weights_->kind(kinds_[letter]).insertion;
  }
  int64_t Deletion(uint32_t letter) const {
    return weights_->kind(kinds_[letter]).deletion;
  }
  int64_t Potential(uint32_t letter) const {
    return weights_->kind(kinds_[letter]).potential;
  }
  // Of aligning the two, which may be equal.
  int64_t Pairing(uint32_t old_letter, uint32_t new_letter) const {
    return old_letter == new_letter
               ? weights_->kind(kinds_[old_letter]).keeping
               : weights_->Substitution(kinds_[old_letter], kinds_[new_letter]);
  }
  int64_t Gain(uint32_t old_letter, uint32_t new_letter) const {
    return old_letter == new_letter
               ? weights_->KeepingGain(kinds_[old_letter])
               : weights_->Gain(kinds_[old_letter], kinds_[new_letter]);
  }

 private:
  const Weights* weights_;
  std::vector<uint16_t> kinds_;
};

// SymbolPair::Expand, under the options' weights.
inline absl::StatusOr<WeightedLetters> ExpandWeighted(SymbolPair& pair,
                                                      const Box& box,
                                                      const RunContext& ctx) {
  ASSIGN_OR_RETURN(Letters letters, pair.Expand(box));
  return WeightedLetters(std::move(letters), ctx.weights());
}

}  // namespace stemma
