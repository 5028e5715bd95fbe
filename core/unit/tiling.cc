#include "core/unit/tiling.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "core/base/status.h"
#include "core/model/tile_grid.h"
#include "core/unit/seaweed_matrices.h"

namespace stemma {
namespace {

class Tiling {
 public:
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

  // Picks the size of tile that is quickest for `band`. Returns false if none
  // is within the budget.
  absl::StatusOr<bool> Plan(const Band& band, double budget_ns) {
    if (box_.size() > ctx_.tuning().max_letters) return false;
    const double area =
        static_cast<double>(std::min(box_.rows(), box_.columns())) *
        static_cast<double>(
            std::min(band.width(), std::max(box_.rows(), box_.columns())));
    const auto longest = static_cast<int64_t>(
        std::bit_ceil<uint64_t>(std::max(box_.rows(), box_.columns())));
    int64_t best = 0;
    for (int64_t most = std::min(longest, ctx_.tuning().matrix.most_letters);;
         most /= 2) {
      if (2 * area / static_cast<double>(most) * PushNanoseconds(1) >
          budget_ns) {
        break;
      }
      ASSIGN_OR_RETURN(const double nanoseconds,
                       Estimate(most, band, budget_ns));
      if (nanoseconds < budget_ns) {
        budget_ns = nanoseconds;
        best = most;
      }
      if (most / 2 < ctx_.tuning().matrix.leaf_letters) break;
    }
    if (best == 0) return false;
    RETURN_IF_ERROR(CutTiles(best));
    return true;
  }

  // Pushes the first row and column through the band, and returns the last
  // row's differences. Tiles outside it keep their rising borders, which
  // overstates their values.
  absl::StatusOr<std::vector<int8_t>> Push(const Band& band, int8_t first_row,
                                           bool keep_inputs) {
    inputs_.clear();
    std::vector<int8_t> top(box_.columns(), first_row);
    RunContext::Stage stage(&ctx_,
                            PushNanoseconds(box_.size()) *
                                static_cast<double>(grid_.rows.symbols.size()));
    for (size_t row = 0; row < grid_.rows.symbols.size(); ++row) {
      const int64_t height = grid_.rows.edges[row + 1] - grid_.rows.edges[row];
      // The left border, from the bottom up, and then the top.
      std::vector<int8_t> border(height, -1);
      for (auto [column, end] = grid_.ColumnsIn(row, band); column < end;
           ++column) {
        const auto first = top.begin() + grid_.columns.edges[column];
        const auto last = top.begin() + grid_.columns.edges[column + 1];
        border.insert(border.end(), first, last);
        if (keep_inputs) inputs_[{row, column}] = border;
        ASSIGN_OR_RETURN(const auto matrix,
                         matrices_.Get(KeyAt(row, column), ctx_));
        PushThrough(*matrix, absl::MakeSpan(border));
        ctx_.Count(&MatrixWork::matrices_used);
        std::copy_n(border.begin(), last - first, first);
        border.erase(border.begin(), border.begin() + (last - first));
        RETURN_IF_ERROR(ctx_.Tick());
      }
      RETURN_IF_ERROR(
          stage.Advance(1 / static_cast<double>(grid_.rows.symbols.size())));
    }
    return top;
  }

  // Walks back from the last cell through the inputs that Push kept.
  absl::Status Align(Changes& changes) {
    struct Segment {
      PairKey key;
      Box box;
      int64_t distance;
      Cell origin;
    };
    std::vector<Segment> passages;
    Cell end = box_.end;
    while (end.from > 0 && end.to > 0) {
      const size_t row = grid_.rows.Before(end.from);
      const size_t column = grid_.columns.Before(end.to);
      const Cell origin{grid_.rows.edges[row], grid_.columns.edges[column]};
      ASSIGN_OR_RETURN(const auto matrix,
                       matrices_.Get(KeyAt(row, column), ctx_));
      const Split entry =
          BestEntry(*matrix, inputs_.at({row, column}), end - origin);
      passages.push_back({KeyAt(row, column),
                          {entry.cell, end - origin},
                          entry.cost_before,
                          origin});
      end = origin + entry.cell;
    }
    AddChange({{}, end}, changes);
    for (auto it = passages.rbegin(); it != passages.rend(); ++it) {
      RETURN_IF_ERROR(matrices_.Trace(it->key, it->box, it->distance,
                                      it->origin, ctx_, changes));
    }
    return absl::OkStatus();
  }

 private:
  // Where an optimal path to `exit` enters a tile, and what it costs inside.
  static Split BestEntry(const Seaweeds& matrix,
                         const std::vector<int8_t>& input, const Cell& exit) {
    const std::vector<int32_t> inside =
        DistancesTo(matrix, matrix.Vertex(exit));
    Split best;
    int64_t least = INT64_MAX;
    int64_t value = 0;
    for (int64_t vertex = matrix.rows - exit.from;
         vertex <= matrix.rows + exit.to; ++vertex) {
      if (value + inside[vertex] < least) {
        least = value + inside[vertex];
        best = {{std::max<int64_t>(0, matrix.rows - vertex),
                 std::max<int64_t>(0, vertex - matrix.rows)},
                inside[vertex]};
      }
      if (vertex < std::ssize(input)) value += input[vertex];
    }
    return best;
  }

  double PushNanoseconds(int64_t letters) const {
    return static_cast<double>(letters) *
           (key_.costs == Costs::kIndel ? 1 : 2) *
           ctx_.tuning().ns.push_seaweed;
  }

  PairKey KeyAt(size_t row, size_t column) const {
    return {grid_.rows.symbols[row], grid_.columns.symbols[column], key_.costs,
            key_.unit};
  }

  absl::Status CutTiles(int64_t most) {
    ASSIGN_OR_RETURN(
        grid_, TileGrid::Cut(grammar_, key_.from, key_.to, most, key_.unit));
    return absl::OkStatus();
  }

  absl::StatusOr<double> Estimate(int64_t most, const Band& band,
                                  double budget_ns) {
    RETURN_IF_ERROR(CutTiles(most));
    SeaweedMatrices::Estimate estimate{0, budget_ns};
    for (size_t row = 0;
         row < grid_.rows.symbols.size() && !estimate.exceeded(); ++row) {
      for (auto [column, end] = grid_.ColumnsIn(row, band); column < end;
           ++column) {
        const PairKey key = KeyAt(row, column);
        estimate.nanoseconds += PushNanoseconds(key.box().size());
        RETURN_IF_ERROR(matrices_.AddToEstimate(key, ctx_, estimate));
      }
    }
    return estimate.nanoseconds;
  }

  Grammar& grammar_;
  RunContext& ctx_;
  const PairKey key_;
  const Box box_;
  SeaweedMatrices own_matrices_;
  SeaweedMatrices& matrices_;
  TileGrid grid_;
  std::map<std::pair<size_t, size_t>, std::vector<int8_t>> inputs_;
};

absl::StatusOr<std::optional<int64_t>> Solve(Tiling& tiling, int64_t bound,
                                             double budget_ns, RunContext& ctx,
                                             Changes* changes) {
  const Box& box = tiling.box();
  // Unless the budget vouches for the bound, the distance may be far below it.
  int64_t reach =
      std::isinf(budget_ns)
          ? std::min(bound, box.MinCost() + ctx.tuning().matrix.leaf_letters)
          : bound;
  while (true) {
    ASSIGN_OR_RETURN(const bool planned,
                     tiling.Plan(BandOf(box, reach), budget_ns));
    if (!planned) return std::nullopt;
    ASSIGN_OR_RETURN(const std::vector<int8_t> last_row,
                     tiling.Push(BandOf(box, reach), 1, changes != nullptr));
    const int64_t cost =
        std::accumulate(last_row.begin(), last_row.end(), box.rows());
    if (cost <= reach && changes != nullptr) {
      RETURN_IF_ERROR(tiling.Align(*changes));
    }
    if (cost <= reach || reach == bound) return cost;
    reach = std::min(cost, bound);
  }
}

template <typename T>
absl::StatusOr<std::optional<T>> NothingIfUnimplemented(
    absl::StatusOr<std::optional<T>> result) {
  if (absl::IsUnimplemented(result.status())) return std::nullopt;
  return result;
}

}  // namespace

absl::StatusOr<std::optional<int64_t>> TiledDistance(
    Grammar& grammar, const Symbol& from, const Symbol& to, int64_t bound,
    double budget_ns, RunContext& ctx, Changes* changes) {
  Tiling tiling(grammar, from, to, ctx);
  return NothingIfUnimplemented(Solve(tiling, bound, budget_ns, ctx, changes));
}

absl::StatusOr<std::optional<std::vector<int8_t>>> TiledLastRow(
    Grammar& grammar, const Symbol& from, const Symbol& to, double budget_ns,
    RunContext& ctx) {
  Tiling tiling(grammar, from, to, ctx);
  const Band all{-tiling.box().rows(), tiling.box().columns()};
  ASSIGN_OR_RETURN(const bool planned, tiling.Plan(all, budget_ns));
  if (!planned) return std::nullopt;
  return NothingIfUnimplemented<std::vector<int8_t>>(
      tiling.Push(all, 0, /*keep_inputs=*/false));
}

}  // namespace stemma
