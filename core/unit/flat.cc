#include "core/unit/flat.h"

#include "core/base/status.h"
#include "core/wavefront/wavefront_align.h"
#include "core/wavefront/wavefronts.h"

namespace stemma {
namespace {

using MaybeSolution = absl::StatusOr<std::optional<Solution>>;

bool WavefrontsAllowed(const RunContext& ctx) {
  return ctx.engine() != Engine::kBitParallel;
}

// Tries smaller bounds first. A sweep that fails ends early, so this costs
// little, and saves much when the given bound is loose.
MaybeSolution SweepUpTo(const Letters& letters, const Box& box,
                        const FlatQuery& query, RunContext& ctx) {
  const int64_t full_slack = query.bound - box.MinCost();
  const int64_t last_try = full_slack / (query.bound_is_close ? 16 : 4);
  for (int64_t slack = 4 * ctx.tuning().unit.corridor_radius; slack <= last_try;
       slack *= 4) {
    ASSIGN_OR_RETURN(
        const std::optional<Solution> solution,
        Sweep(letters, box, box.MinCost() + slack, query.want_split, ctx));
    if (solution) return solution;
  }
  return Sweep(letters, box, query.bound, query.want_split, ctx);
}

absl::Status AlignBox(const Letters& letters, Box box, Solution solution,
                      RunContext& ctx, Changes& changes) {
  box = letters.Trim(box);
  const int64_t distance = solution.distance;
  const double sweep_ns = SweepNanoseconds(box, distance, ctx);
  if (distance == box.MinCost() || distance == box.MaxCost(ctx.costs()) ||
      WavefrontCells(box, distance) * ctx.tuning().ns.wavefront_cell <=
          (WavefrontsAllowed(ctx) ? sweep_ns : 0)) {
    PairText text(&letters);
    return WavefrontAlign(text, {box, distance}, EditCosts::Of(ctx.costs()),
                          std::nullopt, ctx, changes);
  }
  if (!solution.split) {
    ASSIGN_OR_RETURN(const std::optional<Solution> found,
                     Sweep(letters, box, distance, /*want_split=*/true, ctx));
    if (!found) return kInternal("no alignment costs %d", distance);
    solution = *found;
  }
  const Split split = *solution.split;
  Changes later;
  RETURN_IF_ERROR(ctx.Fork(
      sweep_ns,
      [&] {
        return AlignBox(letters, box.Until(split.cell), {split.cost_before, {}},
                        ctx, changes);
      },
      [&] {
        return AlignBox(letters, box.From(split.cell),
                        {distance - split.cost_before, {}}, ctx, later);
      }));
  AddShifted(later, {}, changes);
  return absl::OkStatus();
}

}  // namespace

MaybeSolution FlatDistance(const Letters& letters, FlatQuery query,
                           RunContext& ctx) {
  const Box box = letters.Trim(letters.whole());
  query.bound = std::min(query.bound, box.MaxCost(ctx.costs()));
  if (query.bound < box.MinCost()) return std::nullopt;
  if (box.rows() == 0 || box.columns() == 0) return Solution{box.size(), {}};

  if (query.guess && *query.guess < query.bound) {
    FlatQuery hoped = query;
    hoped.bound = *query.guess;
    ASSIGN_OR_RETURN(const std::optional<Solution> solution,
                     FlatDistance(letters, hoped, ctx));
    if (solution) return solution;
  }

  const double narrow_ns = SweepNanoseconds(box, box.MinCost(), ctx);
  const double full_ns = SweepNanoseconds(box, query.bound, ctx);
  if (WavefrontsAllowed(ctx) && !query.sweep_only) {
    // If wavefronts cannot reach the bound in the sweep's time, they still get
    // a share of that time, in case the distance is small.
    const double cell_ns = ctx.tuning().ns.wavefront_cell;
    const double share_ns = static_cast<double>(box.size()) *
                            ctx.tuning().ns.kernel_row /
                            (query.bound_is_close ? 16 : 2);
    const int64_t reach =
        WavefrontCells(box, query.bound) * cell_ns <= full_ns / 2
            ? query.bound
            : WavefrontReach(box, share_ns / cell_ns);
    if (reach >= query.bound || (!query.guess && reach >= 2 * query.lower)) {
      PairText text(&letters);
      ASSIGN_OR_RETURN(
          const std::optional<int64_t> distance,
          WavefrontDistance(text, box, EditCosts::Of(ctx.costs()), reach, ctx));
      if (distance) return Solution{*distance, {}};
    }
    if (reach >= query.bound) return std::nullopt;
  }
  if (!query.bound_is_close && full_ns > 8 * narrow_ns) {
    ASSIGN_OR_RETURN(const int64_t upper, CorridorCost(letters, box, ctx));
    query.bound = std::min(query.bound, upper);
  }
  return SweepUpTo(letters, box, query, ctx);
}

absl::StatusOr<Changes> FlatAlign(const Letters& letters,
                                  const Solution& solution, RunContext& ctx) {
  Changes changes;
  RETURN_IF_ERROR(AlignBox(letters, letters.whole(), solution, ctx, changes));
  return changes;
}

absl::StatusOr<Changes> FlatChanges(const Letters& letters, RunContext& ctx) {
  ASSIGN_OR_RETURN(
      const std::optional<Solution> solution,
      FlatDistance(letters, {letters.whole().size(), false, true}, ctx));
  if (!solution) return kInternal("no alignment was found");
  return FlatAlign(letters, *solution, ctx);
}

}  // namespace stemma
