#include "core/weighted/weighted_tiling.h"

#include <functional>
#include <numeric>

#include "core/base/status.h"
#include "core/grammar/build.h"
#include "core/grammar/read.h"
#include "core/model/tile_grid.h"
#include "core/weighted/many_sources.h"
#include "core/weighted/matrix_steps.h"

namespace stemma {
namespace {

// As SeaweedMatrices, under weights: the boundary matrix of a pair of symbols,
// as the product of two smaller pairs'.
class WeightedHierarchy {
 public:
  WeightedHierarchy(Grammar* grammar, WeightedMatrices* matrices,
                    RunContext* ctx)
      : grammar_(grammar), matrices_(matrices), ctx_(ctx) {}

  absl::StatusOr<SharedMatrix> Get(const PairKey& key) {
    ASSIGN_OR_RETURN(const auto known, matrices_->Find({key}, *ctx_));
    if (known) return *known;
    RETURN_IF_ERROR(ctx_->Tick());
    ASSIGN_OR_RETURN(CondensedMatrix matrix, Build(key));
    return matrices_->Add({key}, {std::move(matrix)}, *ctx_);
  }

  absl::Status AddToEstimate(const PairKey& key, BuildEstimate& estimate) {
    if (!estimate.Admit(key)) return absl::OkStatus();
    ASSIGN_OR_RETURN(const auto known, matrices_->Find({key}, *ctx_));
    if (known) return absl::OkStatus();
    const Box box = key.box();
    ASSIGN_OR_RETURN(const std::optional<Halves> halves, Halve(key));
    if (!halves) {
      estimate.nanoseconds += BoundaryBySourcesNanoseconds(box, *ctx_);
      return absl::OkStatus();
    }
    estimate.nanoseconds += ProductNanoseconds(box.size() / 2, *ctx_);
    RETURN_IF_ERROR(AddToEstimate(halves->first, estimate));
    return AddToEstimate(halves->second, estimate);
  }

 private:
  absl::StatusOr<std::optional<Halves>> Halve(const PairKey& key) {
    const bool stacked = key.box().shift() <= 0;
    const Symbol& longer = stacked ? key.from : key.to;
    const int64_t length = longer.size.In(key.unit);
    if (length <= ctx_->tuning().weighted.leaf_letters) return std::nullopt;
    Children sides;
    if (longer.is_leaf()) {
      ASSIGN_OR_RETURN(const int64_t middle,
                       ByteOffset(*grammar_, longer, length / 2, key.unit));
      ASSIGN_OR_RETURN(sides.left, Substring(*grammar_, longer, 0, middle));
      ASSIGN_OR_RETURN(sides.right,
                       Substring(*grammar_, longer, middle, longer.size.bytes));
    } else {
      ASSIGN_OR_RETURN(sides, grammar_->Expand(longer));
    }
    return Halves::Of(key, stacked, sides);
  }

  absl::StatusOr<CondensedMatrix> Build(const PairKey& key) {
    ASSIGN_OR_RETURN(const std::optional<Halves> halves, Halve(key));
    if (!halves) {
      ASSIGN_OR_RETURN(Letters letters,
                       LettersOf(*grammar_, key.from, key.to, key.unit));
      return BoundaryBySources({std::move(letters), ctx_->weights()}, key.box(),
                               *ctx_);
    }
    ASSIGN_OR_RETURN(const SharedMatrix first, Get(halves->first));
    ASSIGN_OR_RETURN(const SharedMatrix second, Get(halves->second));
    return Joined(first->condensed(), second->condensed(), key.box(),
                  halves->stacked, *ctx_);
  }

  Grammar* grammar_;
  WeightedMatrices* matrices_;
  RunContext* ctx_;
};

// A grid, and the time to push a row through it once its matrices are built.
struct ChosenGrid {
  TileGrid grid;
  double push_ns = 0;
};

// The quickest grid, if any is within the budget. It is never a single tile, so
// that each segment is a smaller problem.
absl::StatusOr<std::optional<ChosenGrid>> ChooseGrid(
    SymbolPair& pair, const Band& band, double budget_ns,
    WeightedHierarchy& hierarchy, RunContext& ctx) {
  const PairKey key = PairKey::Of(pair.from(), pair.to(), ctx.options());
  const int64_t longer = std::max(key.box().rows(), key.box().columns());
  std::optional<ChosenGrid> best;
  for (int64_t most = std::min(longer / 2, ctx.tuning().matrix.most_letters);
       most >= ctx.tuning().weighted.leaf_letters / 2; most /= 2) {
    ASSIGN_OR_RETURN(TileGrid grid, TileGrid::Cut(pair.grammar(), key, most));
    if (grid.rows() == 1 && grid.columns() == 1) break;
    int64_t letters = 0;
    RETURN_IF_ERROR(grid.ForEach(band, [&](const Tile& tile) {
      letters += tile.key.box().size();
      return absl::OkStatus();
    }));
    const double push_ns = PushNanoseconds(letters, ctx);
    BuildEstimate estimate{push_ns, budget_ns};
    if (estimate.exceeded()) break;
    RETURN_IF_ERROR(grid.ForEach(band, [&](const Tile& tile) {
      return hierarchy.AddToEstimate(tile.key, estimate);
    }));
    if (estimate.nanoseconds < budget_ns) {
      budget_ns = estimate.nanoseconds;
      best = {std::move(grid), push_ns};
    }
  }
  return best;
}

absl::Status PushDifferences(WeightedHierarchy& hierarchy, RunContext& ctx,
                             const PairKey& tile, absl::Span<int64_t> border) {
  ASSIGN_OR_RETURN(const SharedMatrix matrix, hierarchy.Get(tile));
  std::vector<int64_t> values(border.size() + 1);
  std::partial_sum(border.begin(), border.end(), values.begin() + 1);
  values = Push(values, *matrix, ctx);
  for (size_t i = 0; i < border.size(); ++i) {
    border[i] = values[i + 1] - values[i];
  }
  return absl::OkStatus();
}

// Turns a negated gain across `box` into a cost.
absl::Status AddGaps(SymbolPair& pair, LetterSums& sums, const Box& box,
                     int64_t& cost) {
  ASSIGN_OR_RETURN(const Children sides, pair.Cut(box));
  ASSIGN_OR_RETURN(const LetterTotals rows, sums.Of(sides.left));
  ASSIGN_OR_RETURN(const LetterTotals columns, sums.Of(sides.right));
  cost += rows.deletion + columns.insertion;
  return absl::OkStatus();
}

}  // namespace

MaybeDistance WeightedTiledDistance(SymbolPair& pair, int64_t bound,
                                    double budget_ns, LetterSums& sums,
                                    WeightedMatrices& matrices, RunContext& ctx,
                                    std::vector<Segment>* segments) {
  const Box box = pair.whole();
  if (box.rows() == 0 || box.columns() == 0 || !pair.CanExpand(box)) {
    return std::nullopt;
  }
  WeightedHierarchy hierarchy(&pair.grammar(), &matrices, &ctx);
  const Band band = ctx.weights()->BandOf(box, bound);
  ASSIGN_OR_RETURN(const std::optional<ChosenGrid> chosen,
                   ChooseGrid(pair, band, budget_ns, hierarchy, ctx));
  if (!chosen) return std::nullopt;
  // The values are negated gains, which are level along an unreached border.
  TileSweep<int64_t> sweep(&chosen->grid, box, segments != nullptr);
  const auto row = sweep.Push(
      band, 0, 0, chosen->push_ns, ctx,
      std::bind_front(PushDifferences, std::ref(hierarchy), std::ref(ctx)));
  if (absl::IsUnimplemented(row.status())) return std::nullopt;
  RETURN_IF_ERROR(row.status());
  int64_t distance = std::accumulate(row->begin(), row->end(), int64_t{0});
  RETURN_IF_ERROR(AddGaps(pair, sums, box, distance));
  if (segments == nullptr || distance > bound) return distance;

  const auto costs_to =
      [&](const PairKey& tile,
          int64_t exit) -> absl::StatusOr<std::vector<int64_t>> {
    ASSIGN_OR_RETURN(const SharedMatrix matrix, hierarchy.Get(tile));
    return matrix->Column(exit);
  };
  ASSIGN_OR_RETURN(*segments, sweep.Trace(costs_to));
  segments->insert(segments->begin(),
                   Segment{{{}, segments->front().box.begin}, 0});
  for (Segment& segment : *segments) {
    RETURN_IF_ERROR(AddGaps(pair, sums, segment.box, segment.cost));
  }
  return distance;
}

}  // namespace stemma
