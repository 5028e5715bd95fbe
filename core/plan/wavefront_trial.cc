#include "core/plan/wavefront_trial.h"

#include <limits>

#include "core/base/status.h"
#include "core/wavefront/wavefront_align.h"

namespace stemma {
namespace {

// Each edit takes a walk down the grammar, to read the text around it.
constexpr double kRulesForAnEdit = 40;

}  // namespace

WavefrontTrial::WavefrontTrial(Problem& problem, const Box& box, int64_t bound)
    : problem_(problem),
      text_(&problem.pair, problem.ctx.unit()),
      wavefronts_(&text_, box, *problem.wavefront_costs, bound, &problem.ctx) {}

absl::Status WavefrontTrial::Challenge(Rival rival) {
  constexpr double kShare = 1.0 / 16;
  const Tuning& tuning = problem_.ctx.tuning();
  const double limit_ns = static_cast<double>(tuning.max_wavefront_cells) *
                          tuning.ns.wavefront_cell;
  while (!wavefronts_.settled()) {
    const double spent = wavefronts_.SpentNanoseconds();
    const double remaining = RemainingNanoseconds();
    const double rival_ns =
        std::min(rival(wavefronts_.likely()), limit_ns / kShare);
    double allowed = (3 * remaining < rival_ns ? 3 : 2) * rival_ns;
    if (remaining >= rival_ns) {
      // No distance may be left at which they could win.
      const int64_t least = wavefronts_.lower() + wavefronts_.lower() / 4;
      if (wavefronts_.RemainingNanoseconds(least) >=
          std::min(rival_ns, rival(least))) {
        break;
      }
      allowed = kShare * std::min(rival_ns, limit_ns);
    }
    if (spent >= allowed) break;
    RETURN_IF_ERROR(wavefronts_.RunUntil(
        std::min(allowed, 2 * spent + kRulesForAnEdit * tuning.ns.rule)));
  }
  if (wavefronts_.settled()) problem_.ctx.Count(&PlanWork::pieces_by_wavefront);
  return absl::OkStatus();
}

absl::Status WavefrontTrial::SeekUpTo(int64_t most) {
  const double step_ns = kRulesForAnEdit * problem_.ctx.tuning().ns.rule;
  while (!wavefronts_.settled() &&
         (wavefronts_.has_prediction() ? wavefronts_.likely()
                                       : wavefronts_.lower()) <= most) {
    RETURN_IF_ERROR(
        wavefronts_.RunUntil(wavefronts_.SpentNanoseconds() + step_ns));
  }
  return absl::OkStatus();
}

absl::Status WavefrontTrial::Align(Changes& changes) {
  return WavefrontAlign(text_, {wavefronts_.box(), *wavefronts_.distance()},
                        *problem_.wavefront_costs, wavefronts_.middle(),
                        problem_.ctx, changes);
}

double WavefrontNanoseconds(const Problem& problem, const Box& box,
                            int64_t distance) {
  if (!problem.wavefront_costs) return std::numeric_limits<double>::infinity();
  const EditCosts& costs = *problem.wavefront_costs;
  const StepTimes& ns = problem.ctx.tuning().ns;
  const double reading_ns = std::min(
      static_cast<double>(distance) / static_cast<double>(costs.dearest()) *
          kRulesForAnEdit * ns.rule,
      static_cast<double>(box.size()) * ns.kernel_row / 2);
  const double cells = WavefrontCells(box, distance, costs);
  return cells * ns.wavefront_cell +
         WindowNanoseconds(box, cells, problem.ctx.tuning()) + reading_ns;
}

MaybeDistance SolveByWavefronts(Problem& problem, PieceTask& piece,
                                int64_t bound) {
  RunContext& ctx = problem.ctx;
  const EditCosts& costs = *problem.wavefront_costs;
  const Box& box = piece.box;
  ctx.Count(&PlanWork::pieces_by_wavefront);
  PairText text(&problem.pair, ctx.unit());
  int64_t reach = bound;
  std::optional<int64_t> distance;
  std::optional<Split> middle;
  if (!problem.pair.CanExpand(box) && costs.weights == nullptr) {
    const int64_t cells = ctx.tuning().max_wavefront_cells;
    reach = std::min(bound, WavefrontReach(box, static_cast<double>(cells)));
    ASSIGN_OR_RETURN(const bool embeds,
                     Embed(text, box, cells / 64, ctx, nullptr));
    if (embeds) distance = box.MinCost();
  }
  if (!distance) {
    Wavefronts wavefronts(&text, box, costs, reach, &ctx);
    RETURN_IF_ERROR(wavefronts.Run());
    distance = wavefronts.distance();
    middle = wavefronts.middle();
  }
  if (!distance && reach < bound) {
    return kTooLarge(
        "the texts differ too much to compare at this length: a stretch of %d "
        "characters, over the limit of %d that can be expanded, is at least %d "
        "edits from its counterpart",
        std::max(box.rows(), box.columns()), ctx.tuning().max_letters / 2,
        std::max(reach + 1, box.MinCost()));
  }
  if (problem.changes != nullptr && distance &&
      *distance < piece.bounds.upper) {
    RETURN_IF_ERROR(WavefrontAlign(text, {box, *distance}, costs, middle, ctx,
                                   piece.changes));
  }
  return distance;
}

}  // namespace stemma
