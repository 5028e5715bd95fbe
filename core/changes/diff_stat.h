#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/options.h"

namespace stemma {

// The letters that a change added and removed.
struct DiffStat {
  int64_t added = 0;
  int64_t removed = 0;

  // Of a change that did only one of the two.
  static DiffStat OfGrowth(int64_t growth) {
    return {std::max<int64_t>(0, growth), std::max<int64_t>(0, -growth)};
  }

  // The letters kept, as a share of both texts, rounded down; `length` is that
  // of the new one.
  int Percent(int64_t length) const;

  friend bool operator==(const DiffStat&, const DiffStat&) = default;
};

// Counts by a guide, so both numbers may be a little above the least. A changed
// stretch of millions of letters counts as replaced whole.
// Cost: about linear in the rest of the text that is not shared.
absl::StatusOr<DiffStat> CountChanges(Grammar& grammar, const Symbol& from,
                                      const Symbol& to, Unit unit);

}  // namespace stemma
