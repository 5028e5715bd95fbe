#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/letters.h"
#include "core/model/run_context.h"
#include "core/model/weights.h"
#include "core/tracking/records.h"

namespace stemma {

// All that a path needs to know of a cost model, unit or weighted.
//
// Floors are counts of edits, so under weights each is worth the cheapest edit.
// A few cheap substitutions, such as O for 0, would make that tiny. Such
// letters are therefore taken for one letter, and their substitution for a
// match.
class PathCosts {
 public:
  // The weights of `options` must outlive this.
  // Cost: quadratic in the letters that they list.
  explicit PathCosts(const DistanceOptions& options);

  // Whether floors say anything for a table of this size: matches are free,
  // edits are not, and no sum over a path can overflow.
  bool AllowsPath(const Cell& size) const;

  // The cheapest edit between letters that Fold keeps apart.
  int64_t least_edit() const { return least_edit_; }
  // The cheapest insertion or deletion.
  int64_t least_gap() const { return least_gap_; }

  // No optimal way across a box of this shape costs more. Nor does an edit of
  // this shape, from an old text to a new one, add more to a distance.
  int64_t MostCost(const Box& box) const {
    return weights_ == nullptr ? box.MaxCost(costs_) : box.size() * most_gap_;
  }

  // Gives letters that are cheaply confused the same number.
  void Fold(Letters& letters) const;

  // Adds to each change of an alignment of `sides` its cost.
  absl::StatusOr<PricedChanges> Price(Grammar& grammar, const Children& sides,
                                      const Changes& changes,
                                      RunContext& ctx) const;

  // Appends a change in the form that Align gives.
  void Append(const Box& change, Changes& changes) const {
    (weights_ == nullptr ? AddChange : AddStep)(change, changes);
  }

 private:
  void JoinCheapLetters();

  const Weights* weights_;
  Costs costs_;
  int64_t least_edit_ = 1;
  int64_t least_gap_ = 1;
  int64_t most_gap_ = 1;
  std::vector<size_t> groups_;  // By kind of letter; empty if none are joined.
};

}  // namespace stemma
