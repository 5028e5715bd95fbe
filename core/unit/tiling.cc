#include "core/unit/tiling.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/base/status.h"
#include "core/model/tile_grid.h"
#include "core/unit/seaweed_matrices.h"

namespace stemma {
namespace {

class Tiling {
 public:
  using MaybeRow = absl::StatusOr<std::optional<std::vector<int8_t>>>;

  Tiling(Grammar& grammar, const Symbol& from, const Symbol& to,
         RunContext& ctx)
      : grammar_(grammar),
        ctx_(ctx),
        key_{from, to, ctx.costs(), ctx.unit()},
        box_(key_.box()),
        own_matrices_(&grammar, nullptr),
        matrices_(ctx.options().matrices != nullptr ? *ctx.options().matrices
                                                    : own_matrices_) {}

  const Box& box() const { return box_; }

  // The differences along the last row, if those along the first are all `top`.
  MaybeRow LastRow(const Band& band, int8_t top, double budget_ns,
                   bool keep_inputs) {
    ASSIGN_OR_RETURN(const bool planned, Plan(band, budget_ns));
    if (!planned) return std::nullopt;
    sweep_.emplace(&grid_, box_, keep_inputs);
    MaybeRow row = sweep_->Push(
        band, top, /*left=*/-1, PushNanoseconds(box_.size() * grid_.rows()),
        ctx_,
        [&](const PairKey& tile, absl::Span<int8_t> border) -> absl::Status {
          ASSIGN_OR_RETURN(const auto matrix, matrices_.Get(tile, ctx_));
          PushThrough(*matrix, border);
          return absl::OkStatus();
        });
    if (absl::IsUnimplemented(row.status())) return std::nullopt;
    return row;
  }

  // Requires: a LastRow that kept its inputs.
  absl::Status Align(Changes& changes) {
    const auto costs_to =
        [&](const PairKey& tile,
            int64_t exit) -> absl::StatusOr<std::vector<int64_t>> {
      ASSIGN_OR_RETURN(const auto matrix, matrices_.Get(tile, ctx_));
      const std::vector<int32_t> costs = DistancesTo(*matrix, exit);
      return std::vector<int64_t>(costs.begin(), costs.end());
    };
    ASSIGN_OR_RETURN(const auto segments, sweep_->Trace(costs_to));
    AddChange({{}, segments[0].box.begin}, changes);
    for (const auto& [box, cost] : segments) {
      const auto [key, origin] = grid_.Before(box.end);
      RETURN_IF_ERROR(matrices_.Trace(key,
                                      {box.begin - origin, box.end - origin},
                                      cost, origin, ctx_, changes));
    }
    return absl::OkStatus();
  }

 private:
  double PushNanoseconds(int64_t letters) const {
    return static_cast<double>(letters) *
           (key_.costs == Costs::kIndel ? 1 : 2) *
           ctx_.tuning().ns.push_seaweed;
  }

  // Picks the size of tile that is quickest for `band`. Returns false if none
  // is within the budget.
  absl::StatusOr<bool> Plan(const Band& band, double budget_ns) {
    if (box_.size() > ctx_.tuning().max_letters) return false;
    const MatrixTuning& tuning = ctx_.tuning().matrix;
    const int64_t longer = std::max(box_.rows(), box_.columns());
    const double area = static_cast<double>(box_.size() - longer) *
                        static_cast<double>(std::min(band.width(), longer));
    const auto rounded = static_cast<int64_t>(std::bit_ceil<uint64_t>(longer));
    bool planned = false;
    for (int64_t most = std::min(rounded, tuning.most_letters);
         2 * area / static_cast<double>(most) * PushNanoseconds(1) <= budget_ns;
         most /= 2) {
      ASSIGN_OR_RETURN(TileGrid grid, TileGrid::Cut(grammar_, key_, most));
      BuildEstimate estimate{0, budget_ns};
      RETURN_IF_ERROR(grid.ForEach(band, [&](const Tile& tile) {
        estimate.nanoseconds += PushNanoseconds(tile.key.box().size());
        return matrices_.AddToEstimate(tile.key, ctx_, estimate);
      }));
      if (estimate.nanoseconds < budget_ns) {
        budget_ns = estimate.nanoseconds;
        grid_ = std::move(grid);
        planned = true;
      }
      if (most / 2 < tuning.leaf_letters) break;
    }
    return planned;
  }

  Grammar& grammar_;
  RunContext& ctx_;
  const PairKey key_;
  const Box box_;
  SeaweedMatrices own_matrices_;
  SeaweedMatrices& matrices_;
  TileGrid grid_;
  std::optional<TileSweep<int8_t>> sweep_;
};

}  // namespace

MaybeDistance TiledDistance(Grammar& grammar, const Symbol& from,
                            const Symbol& to, int64_t bound, double budget_ns,
                            RunContext& ctx, Changes* changes) {
  Tiling tiling(grammar, from, to, ctx);
  const Box& box = tiling.box();
  // A forced run has no guide, so its bound may be far above the distance.
  int64_t reach =
      std::isinf(budget_ns)
          ? std::min(bound, box.MinCost() + ctx.tuning().matrix.leaf_letters)
          : bound;
  while (true) {
    ASSIGN_OR_RETURN(
        const auto row,
        tiling.LastRow(BandOf(box, reach), 1, budget_ns, changes != nullptr));
    if (!row) return std::nullopt;
    const int64_t cost = std::accumulate(row->begin(), row->end(), box.rows());
    if (cost <= reach && changes != nullptr) {
      RETURN_IF_ERROR(tiling.Align(*changes));
    }
    if (cost <= reach || reach == bound) return cost;
    reach = std::min(cost, bound);
  }
}

absl::StatusOr<std::optional<std::vector<int8_t>>> TiledLastRow(
    Grammar& grammar, const Symbol& from, const Symbol& to, double budget_ns,
    RunContext& ctx) {
  Tiling tiling(grammar, from, to, ctx);
  return tiling.LastRow({-tiling.box().rows(), tiling.box().columns()}, 0,
                        budget_ns, /*keep_inputs=*/false);
}

}  // namespace stemma
