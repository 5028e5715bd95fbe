#pragma once

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/weighted/weighted_matrices.h"

namespace stemma {

// The hierarchical alignment structure under weights: for a pair of symbols,
// the BoundaryMatrix of their table, as the product of two smaller pairs'. A
// new version needs only the pairs that hold a new symbol.
//
// A symbol that splits a character gives Unimplemented. Not thread-safe.
class WeightedHierarchy {
 public:
  // All three must outlive this.
  WeightedHierarchy(Grammar* grammar, WeightedMatrices* matrices,
                    RunContext* ctx)
      : grammar_(grammar), matrices_(matrices), ctx_(ctx) {}

  // Requires: no empty side.
  absl::StatusOr<SharedMatrix> Get(const Symbol& from, const Symbol& to);

  // A running estimate of the time to get some matrices.
  struct Estimate {
    double nanoseconds = 0;
    double budget_ns = 0;  // Counting stops beyond this.
    absl::flat_hash_set<std::pair<Symbol, Symbol>> counted;
  };
  absl::Status AddToEstimate(const Symbol& from, const Symbol& to,
                             Estimate& estimate);

  // The time of one product with a matrix of this many letters.
  double ProductNanoseconds(int64_t letters) const;

 private:
  struct Halves {
    Children sides;
    bool stacked = false;  // Whether they are those of `from`.
  };

  absl::StatusOr<std::optional<Halves>> Halve(const Symbol& from,
                                              const Symbol& to);
  absl::StatusOr<CondensedMatrix> Build(const Symbol& from, const Symbol& to);

  Grammar* grammar_;
  WeightedMatrices* matrices_;
  RunContext* ctx_;
};

}  // namespace stemma
