#include "core/weighted/weighted_tiling.h"

#include <map>
#include <numeric>

#include "core/base/status.h"
#include "core/model/tile_grid.h"
#include "core/weighted/weighted_hierarchy.h"

namespace stemma {
namespace {

// Borders are held as the differences of their negated gains, so one that the
// band has not reached is all 0.
class WeightedTiling {
 public:
  WeightedTiling(SymbolPair& pair, int64_t bound, WeightedMatrices& matrices,
                 RunContext& ctx)
      : pair_(pair),
        box_(pair.whole()),
        band_(ctx.weights()->BandOf(box_, bound)),
        ctx_(ctx),
        hierarchy_(&pair.grammar(), &matrices, &ctx) {}

  // Picks the size of tile that is quickest. Returns false if none is within
  // the budget. A tile is never the whole, so segments are smaller.
  absl::StatusOr<bool> Plan(double budget_ns) {
    bool planned = false;
    for (int64_t most = std::min(std::max(box_.rows(), box_.columns()) / 2,
                                 ctx_.tuning().matrix.most_letters);
         most >= ctx_.tuning().weighted.leaf_letters / 2; most /= 2) {
      ASSIGN_OR_RETURN(TileGrid grid,
                       TileGrid::Cut(pair_.grammar(), pair_.from(), pair_.to(),
                                     most, ctx_.unit()));
      if (grid.rows.symbols.size() + grid.columns.symbols.size() == 2) break;
      WeightedHierarchy::Estimate estimate{PushNanoseconds(grid), budget_ns};
      if (estimate.nanoseconds > budget_ns) break;
      for (size_t row = 0; row < grid.rows.symbols.size(); ++row) {
        for (auto [column, end] = grid.ColumnsIn(row, band_); column < end;
             ++column) {
          RETURN_IF_ERROR(hierarchy_.AddToEstimate(
              grid.rows.symbols[row], grid.columns.symbols[column], estimate));
        }
      }
      if (estimate.nanoseconds < budget_ns) {
        budget_ns = estimate.nanoseconds;
        grid_ = std::move(grid);
        planned = true;
      }
    }
    return planned;
  }

  // Returns the negated gain of the last cell.
  absl::StatusOr<int64_t> Push(bool keep_inputs) {
    std::vector<int64_t> top(box_.columns());
    RunContext::Stage stage(&ctx_, PushNanoseconds(grid_));
    const std::vector<int64_t>& edges = grid_.rows.edges;
    for (size_t row = 0; row + 1 < edges.size(); ++row) {
      // The left border, from the bottom up, and then the top.
      std::vector<int64_t> border(edges[row + 1] - edges[row] + 1);
      for (auto [column, end] = grid_.ColumnsIn(row, band_); column < end;
           ++column) {
        const auto first = top.begin() + grid_.columns.edges[column];
        const auto last = top.begin() + grid_.columns.edges[column + 1];
        for (auto step = first; step != last; ++step) {
          border.push_back(border.back() + *step);
        }
        ASSIGN_OR_RETURN(const SharedMatrix matrix, At(row, column));
        if (keep_inputs) inputs_[{row, column}] = border;
        border = matrix->Push(border);
        ctx_.Count(&MatrixWork::matrices_used);
        for (int64_t j = 0; j < last - first; ++j) {
          first[j] = border[j + 1] - border[j];
        }
        border.erase(border.begin(), border.begin() + (last - first));
        RETURN_IF_ERROR(ctx_.Tick());
      }
      RETURN_IF_ERROR(stage.Advance(1 / static_cast<double>(edges.size())));
    }
    return std::accumulate(top.begin(), top.end(), int64_t{0});
  }

  // Walks back from the last cell through the inputs that Push kept. Costs are
  // left as negated gains.
  absl::StatusOr<std::vector<Segment>> Trace() {
    std::vector<Segment> segments;
    Cell end = box_.end;
    while (end.from > 0 && end.to > 0) {
      const size_t row = grid_.rows.Before(end.from);
      const size_t column = grid_.columns.Before(end.to);
      const Cell origin{grid_.rows.edges[row], grid_.columns.edges[column]};
      const int64_t height = grid_.rows.edges[row + 1] - origin.from;
      const Cell exit = end - origin;
      const auto input = inputs_.find({row, column});
      if (input == inputs_.end()) return kInternal("an optimal path was lost");
      ASSIGN_OR_RETURN(const SharedMatrix matrix, At(row, column));
      const std::vector<int64_t> inside =
          matrix->Column(exit.to + height - exit.from);
      int64_t best = height - exit.from;
      for (int64_t i = best; i <= height + exit.to; ++i) {
        const std::vector<int64_t>& before = input->second;
        if (before[i] + inside[i] < before[best] + inside[best]) best = i;
      }
      const Cell entry{std::max<int64_t>(0, height - best),
                       std::max<int64_t>(0, best - height)};
      segments.push_back({{origin + entry, end}, inside[best]});
      end = origin + entry;
    }
    segments.push_back({{{}, end}, 0});
    std::reverse(segments.begin(), segments.end());
    return segments;
  }

 private:
  absl::StatusOr<SharedMatrix> At(size_t row, size_t column) {
    return hierarchy_.Get(grid_.rows.symbols[row],
                          grid_.columns.symbols[column]);
  }

  double PushNanoseconds(const TileGrid& grid) const {
    int64_t letters = 0;
    for (size_t row = 0; row < grid.rows.symbols.size(); ++row) {
      const auto [first, end] = grid.ColumnsIn(row, band_);
      letters += grid.columns.edges[end] - grid.columns.edges[first] +
                 static_cast<int64_t>(end - first) *
                     (grid.rows.edges[row + 1] - grid.rows.edges[row]);
    }
    return hierarchy_.ProductNanoseconds(letters) / 2;
  }

  SymbolPair& pair_;
  const Box box_;
  const Band band_;
  RunContext& ctx_;
  WeightedHierarchy hierarchy_;
  TileGrid grid_;
  std::map<std::pair<size_t, size_t>, std::vector<int64_t>> inputs_;
};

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

absl::StatusOr<std::optional<int64_t>> WeightedTiledDistance(
    SymbolPair& pair, int64_t bound, double budget_ns, LetterSums& sums,
    WeightedMatrices& matrices, RunContext& ctx,
    std::vector<Segment>* segments) {
  const Box box = pair.whole();
  if (box.rows() == 0 || box.columns() == 0 || !pair.CanExpand(box)) {
    return std::nullopt;
  }
  WeightedTiling tiling(pair, bound, matrices, ctx);
  ASSIGN_OR_RETURN(const bool planned, tiling.Plan(budget_ns));
  if (!planned) return std::nullopt;
  absl::StatusOr<int64_t> distance = tiling.Push(segments != nullptr);
  if (absl::IsUnimplemented(distance.status())) return std::nullopt;
  RETURN_IF_ERROR(distance.status());
  RETURN_IF_ERROR(AddGaps(pair, sums, box, *distance));
  if (segments != nullptr && *distance <= bound) {
    ASSIGN_OR_RETURN(*segments, tiling.Trace());
    for (Segment& segment : *segments) {
      RETURN_IF_ERROR(AddGaps(pair, sums, segment.box, segment.cost));
    }
  }
  return *distance;
}

}  // namespace stemma
