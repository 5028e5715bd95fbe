#include "core/distance/flat.h"

#include "core/base/status.h"
#include "core/distance/wavefront.h"

namespace stemma {
namespace {

using MaybeSolution = absl::StatusOr<std::optional<Solution>>;

bool WavefrontsAllowed(const Job& job) {
  return job.options().engine != Engine::kBitParallel;
}

// Tries lower bounds first. A sweep that fails ends early, so this costs little
// and saves much when the last bound is loose.
MaybeSolution SweepUpTo(const Letters& letters, const Box& box,
                        const FlatQuery& query, Job& job) {
  const int64_t full_slack = query.bound - box.MinCost();
  const int64_t last_try = full_slack / (query.bound_is_close ? 16 : 4);
  for (int64_t slack = 4 * job.tuning().corridor_radius; slack <= last_try;
       slack *= 4) {
    ASSIGN_OR_RETURN(
        const std::optional<Solution> solution,
        Sweep(letters, box, box.MinCost() + slack, query.want_split, job));
    if (solution) return solution;
  }
  return Sweep(letters, box, query.bound, query.want_split, job);
}

absl::Status AlignBox(const Letters& letters, Box box, Solution solution,
                      Job& job, Changes& changes) {
  box = letters.Trim(box);
  const int64_t distance = solution.distance;
  const double sweep_ns = SweepNanoseconds(box, distance, job);
  if (distance == box.MinCost() || distance == box.MaxCost(job.costs()) ||
      WavefrontCells(box, distance) * job.tuning().wavefront_cell_ns <=
          (WavefrontsAllowed(job) ? sweep_ns : 0)) {
    return WavefrontAlign(letters, box, distance, job, changes);
  }
  if (!solution.split) {
    ASSIGN_OR_RETURN(const std::optional<Solution> found,
                     Sweep(letters, box, distance, /*want_split=*/true, job));
    if (!found) return kInternal("no alignment costs %d", distance);
    solution = *found;
  }
  const Split split = *solution.split;
  Changes later;
  RETURN_IF_ERROR(job.Fork(
      sweep_ns,
      [&] {
        return AlignBox(letters, box.Until(split.cell), {split.cost_before, {}},
                        job, changes);
      },
      [&] {
        return AlignBox(letters, box.From(split.cell),
                        {distance - split.cost_before, {}}, job, later);
      }));
  AddShifted(later, {}, changes);
  return absl::OkStatus();
}

}  // namespace

MaybeSolution FlatDistance(const Letters& letters, FlatQuery query, Job& job) {
  const Box box = letters.Trim(letters.whole());
  query.bound = std::min(query.bound, box.MaxCost(job.costs()));
  if (query.bound < box.MinCost()) return std::nullopt;
  if (box.rows() == 0 || box.columns() == 0) return Solution{box.size(), {}};

  const double narrow_ns = SweepNanoseconds(box, box.MinCost(), job);
  const double full_ns = SweepNanoseconds(box, query.bound, job);
  if (WavefrontsAllowed(job)) {
    // If they cannot reach the bound in the kernel's time, they still get a
    // share of it, in case the distance is small.
    const double cell_ns = job.tuning().wavefront_cell_ns;
    const double share_ns = static_cast<double>(box.size()) *
                            job.tuning().kernel_row_ns /
                            (query.bound_is_close ? 16 : 2);
    const int64_t reach =
        WavefrontCells(box, query.bound) * cell_ns <= full_ns / 2
            ? query.bound
            : WavefrontReach(box, share_ns / cell_ns);
    if (reach >= query.bound || reach >= 2 * query.lower) {
      ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                       WavefrontDistance(letters, box, reach, job));
      if (distance) return Solution{*distance, {}};
    }
    if (reach >= query.bound) return std::nullopt;
  }
  if (!query.bound_is_close && full_ns > 8 * narrow_ns) {
    ASSIGN_OR_RETURN(const int64_t upper, CorridorCost(letters, box, job));
    query.bound = std::min(query.bound, upper);
  }
  return SweepUpTo(letters, box, query, job);
}

absl::StatusOr<Changes> FlatAlign(const Letters& letters,
                                  const Solution& solution, Job& job) {
  Changes changes;
  RETURN_IF_ERROR(AlignBox(letters, letters.whole(), solution, job, changes));
  return changes;
}

absl::StatusOr<Changes> FlatChanges(const Letters& letters, Job& job) {
  ASSIGN_OR_RETURN(
      const std::optional<Solution> solution,
      FlatDistance(letters, {letters.whole().size(), false, true}, job));
  if (!solution) return kInternal("no alignment was found");
  return FlatAlign(letters, *solution, job);
}

}  // namespace stemma
