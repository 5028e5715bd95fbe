#include "core/estimate/estimate.h"

#include "core/base/status.h"
#include "core/estimate/lower_bounds.h"
#include "core/unit/guide.h"
#include "core/weighted/weighted_flat.h"

namespace stemma {
namespace {

// What the gap's alignment costs at most, or better if it is quick to solve.
absl::StatusOr<int64_t> WeightedCost(SymbolPair& pair, const Gap& gap,
                                     RunContext& ctx) {
  const Weights& weights = *ctx.weights();
  const Box& box = gap.box;
  int64_t most = gap.cost * (weights.steepest() - 1);
  if (weights.kinds() == 1) {
    const int64_t both = weights.least_insertion() + weights.least_deletion();
    const int64_t two_edits =
        std::max(both, 2 * std::min(both, weights.Substitution(0, 0)));
    most = weights.ShiftCost(box.shift()) +
           (gap.cost - box.MinCost()) * two_edits / 2;
  } else {
    // A substitution may have to be a deletion and an insertion.
    most += (gap.cost - box.MinCost()) * (weights.steepest() - 1);
  }
  if (!pair.CanExpand(box) ||
      box.rows() * box.columns() > ctx.tuning().guide.exact_gap_cells) {
    return most;
  }
  ASSIGN_OR_RETURN(const WeightedLetters letters,
                   ExpandWeighted(pair, box, ctx));
  ASSIGN_OR_RETURN(const std::optional<int64_t> cost,
                   WeightedFlatDistance(letters, letters.whole(), most,
                                        /*close=*/true, ctx, nullptr));
  return cost.value_or(most);
}

// Among many gaps, the slightest are not worth aligning: all of them together
// could save no more than a twentieth of the distance.
int64_t LeastSaving(Guide gaps, int64_t lower) {
  constexpr size_t kFewGaps = 64;
  if (gaps.size() <= kFewGaps) return 0;
  std::vector<int64_t> savings;
  for (const Gap& gap : gaps) savings.push_back(gap.cost - gap.box.MinCost());
  std::sort(savings.begin(), savings.end());
  int64_t spare = lower / 20;
  for (const int64_t saving : savings) {
    if ((spare -= saving) < 0) return saving;
  }
  return kNoLimit;
}

// Fills in a guide, and the bounds that it and the lengths give.
absl::Status FindGuide(SymbolPair& pair, RunContext& ctx,
                       std::vector<Gap>& gaps, Bounds& bounds) {
  ASSIGN_OR_RETURN(const Box box, pair.Trim());
  bounds = LengthBounds(box, ctx.options());
  gaps = {{box, bounds.upper}};
  if (bounds.lower == bounds.upper) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Box bytes, pair.InBytes(box));
  ASSIGN_OR_RETURN(const std::vector<Match> shared,
                   SharedAnchors(pair, bytes, ctx));
  // A guide that need not prove anything can be rougher.
  DistanceOptions options = ctx.options();
  RunContext rough(&options);
  options.tuning.guide.hashed_blocks *= 32;
  // But no exact pass follows, to make up for a wrong anchor.
  options.tuning.guide.detour_letters = 16;
  ASSIGN_OR_RETURN(gaps, FindGaps(pair, bytes, shared, rough));
  options.tuning.guide.least_gap_saving = LeastSaving(gaps, bounds.lower);
  if (options.tuning.guide.least_gap_saving > 0)
    options.tuning.guide.gap_aspect = 8;
  RETURN_IF_ERROR(PriceGaps(pair, gaps, rough));
  ctx.work() += rough.work();
  bounds.upper = std::min(bounds.upper, CostOf(gaps));
  if (gaps.size() == 1 && gaps[0].exact) bounds.lower = bounds.upper;
  return absl::OkStatus();
}

absl::Status EstimateEdits(SymbolPair& pair, RunContext& ctx,
                           std::vector<Gap>& gaps, Bounds& bounds) {
  RETURN_IF_ERROR(FindGuide(pair, ctx, gaps, bounds));
  return RaiseLowerBound(pair, gaps, ctx, bounds);
}

absl::Status Estimated(Grammar& grammar, const Symbol& from, const Symbol& to,
                       RunContext& ctx, Bounds& bounds) {
  const Weights* weights = ctx.weights();
  SymbolPair pair(&grammar, from, to, &ctx);
  std::vector<Gap> gaps;
  bounds = LengthBounds(pair.whole(), ctx.options());
  if (weights == nullptr) return EstimateEdits(pair, ctx, gaps, bounds);

  const DistanceOptions options = ctx.options().Unweighted(Costs::kLevenshtein);
  RunContext counting(&options);
  Bounds edits;
  RETURN_IF_ERROR(EstimateEdits(pair, counting, gaps, edits));
  ctx.work() += counting.work();
  bounds.lower = weights->LeastCost(pair.whole(), edits.lower);
  if (!weights->matches_are_free()) return absl::OkStatus();
  int64_t upper = 0;
  for (const Gap& gap : gaps) {
    ASSIGN_OR_RETURN(const int64_t cost, WeightedCost(pair, gap, ctx));
    upper += cost;
  }
  bounds.upper = std::min(bounds.upper, upper);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<int64_t> GuideCost(Grammar& grammar, const Symbol& from,
                                  const Symbol& to,
                                  const DistanceOptions& options) {
  RunContext ctx(&options);
  SymbolPair pair(&grammar, from, to, &ctx);
  std::vector<Gap> gaps;
  Bounds bounds;
  RETURN_IF_ERROR(FindGuide(pair, ctx, gaps, bounds));
  return bounds.upper;
}

absl::StatusOr<Estimate> EstimateDistance(Grammar& grammar, const Symbol& from,
                                          const Symbol& to,
                                          const DistanceOptions& options) {
  RETURN_IF_ERROR(CheckSupported(options.form));
  const DistanceOptions unlimited = options.Unlimited();
  const int64_t rules_before = grammar.rules_read();
  RunContext ctx(&unlimited);
  Estimate estimate;
  const absl::Status status =
      Estimated(grammar, from, to, ctx, estimate.bounds);
  if (absl::IsDeadlineExceeded(status)) return TimeRanOut(estimate.bounds);
  RETURN_IF_ERROR(status);
  estimate.work = ctx.work();
  estimate.work.guide_cost = estimate.bounds.upper;
  estimate.work.rules_read = grammar.rules_read() - rules_before;
  return estimate;
}

}  // namespace stemma
