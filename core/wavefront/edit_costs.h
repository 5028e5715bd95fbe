#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/model/box.h"
#include "core/model/weights.h"

namespace stemma {

// Costs that wavefronts can take: matches are free, and insertions and
// deletions do not depend on the letter. Costs then never fall along a
// diagonal.
struct EditCosts {
  int64_t insertion = 1;
  int64_t deletion = 1;
  int64_t substitution = 1;  // At most gaps(), which stands for none.
  // Set unless the costs are unit or indel costs. If it lists letters, it
  // prices the substitutions, and `substitution` is gaps().
  const Weights* weights = nullptr;

  static EditCosts Of(Costs costs) {
    return {.substitution = costs == Costs::kIndel ? 2 : 1};
  }
  // Nothing unless the weights are of that kind, with gaps() up to `most`.
  static std::optional<EditCosts> Of(const Weights& weights, int64_t most);

  int64_t gaps() const { return insertion + deletion; }
  int64_t dearest() const {
    return std::max({insertion, deletion, substitution});
  }
  bool by_letter() const { return weights != nullptr && weights->kinds() > 1; }

  // The least that a path pays to move by `shift` diagonals.
  int64_t ShiftCost(int64_t shift) const {
    return shift > 0 ? shift * insertion : -shift * deletion;
  }
  // The cost of some path across any box of this size.
  int64_t MostCost(const Box& box) const {
    return ShiftCost(box.shift()) +
           std::min(box.rows(), box.columns()) * substitution;
  }
};

inline std::optional<EditCosts> EditCosts::Of(const Weights& weights,
                                              int64_t most) {
  EditCosts costs{weights.least_insertion(), weights.least_deletion(), 0,
                  &weights};
  if (!weights.matches_are_free() || weights.least_edit() == 0 ||
      costs.gaps() > most) {
    return std::nullopt;
  }
  for (size_t kind = weights.closed() ? 1 : 0; kind < weights.kinds(); ++kind) {
    if (weights.kind(kind).insertion + weights.kind(kind).deletion !=
        costs.gaps()) {
      return std::nullopt;
    }
  }
  costs.substitution = costs.by_letter()
                           ? costs.gaps()
                           : std::min(costs.gaps(), weights.Substitution(0, 0));
  return costs;
}

}  // namespace stemma
