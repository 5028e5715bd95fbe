#include "core/changes/diff_stat.h"

#include "core/base/status.h"
#include "core/estimate/estimate.h"

namespace stemma {

int DiffStat::Percent(int64_t length) const {
  const __int128_t kept = __int128_t{2} * (length - added);
  const __int128_t both = kept + added + removed;
  return both == 0 ? 100 : static_cast<int>(100 * kept / both);
}

absl::StatusOr<DiffStat> CountChanges(Grammar& grammar, const Symbol& from,
                                      const Symbol& to, Unit unit) {
  DistanceOptions options{.unit = unit, .costs = Costs::kIndel};
  options.tuning.max_letters = int64_t{1} << 22;
  ASSIGN_OR_RETURN(const int64_t both, GuideCost(grammar, from, to, options));
  const int64_t growth = to.size.In(unit) - from.size.In(unit);
  return DiffStat{(both + growth) / 2, (both - growth) / 2};
}

}  // namespace stemma
