#include "core/weighted/band_walk.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/weighted/phrase_sweep.h"

namespace stemma {
namespace {

// From one row of the table to a later one.
struct Leg {
  Box box;  // From the first cell of the one row to the last of the other.
  int64_t width = 0;                    // Of the later row.
  const MongeMatrix* matrix = nullptr;  // Null for a sweep.

  int64_t first_column() const { return box.end.to + 1 - width; }
};

class BandWalk {
 public:
  BandWalk(SymbolPair& pair, const Box& box, int64_t bound, RunContext& ctx)
      : pair_(pair),
        box_(box),
        bound_(bound),
        band_(ctx.weights()->BandOf(box, bound)),
        ctx_(ctx),
        sweeper_(&ctx) {}

  void PlanLegs(absl::Span<const DiagonalBlock> blocks, int64_t radius) {
    const int64_t width = 2 * radius + 1;
    const int64_t most_rows = MostLegRows(width, ctx_);
    for (const DiagonalBlock& block : blocks) {
      const int64_t right = block.diagonal + radius;
      AddSweeps({block.begin, block.begin + right}, width, most_rows);
      AddLeg({block.end, block.end + right}, width, block.matrix.get());
    }
    AddSweeps(box_.end, 1, most_rows);
  }

  absl::StatusOr<int64_t> Run(std::vector<Segment>* segments) {
    // Rows between two that are kept can be found again.
    const auto legs = static_cast<double>(legs_.size());
    const bool all_fit =
        legs * static_cast<double>(legs_[0].width) <=
        static_cast<double>(ctx_.tuning().weighted.traced_cells);
    const size_t spacing = all_fit ? 1 : std::llround(std::sqrt(legs));
    std::vector<CostRow> kept;
    CostRow row{box_.begin.to, {0}};
    for (size_t l = 0; l < legs_.size(); ++l) {
      if (segments != nullptr && l % spacing == 0) kept.push_back(row);
      ASSIGN_OR_RETURN(row, Advance(row, legs_[l]));
      if (*std::min_element(row.costs.begin(), row.costs.end()) > bound_) {
        return bound_ + 1;
      }
    }
    if (segments != nullptr) {
      RETURN_IF_ERROR(Trace(std::move(kept), spacing, row.costs[0], *segments));
    }
    return row.costs[0];
  }

 private:
  // The last cell of the latest row, and the first.
  Cell Reached() const {
    return legs_.empty() ? box_.begin : legs_.back().box.end;
  }
  Cell NextBegin() const {
    return {Reached().from,
            legs_.empty() ? box_.begin.to : legs_.back().first_column()};
  }

  void AddLeg(const Cell& corner, int64_t width, const MongeMatrix* matrix) {
    legs_.push_back({{NextBegin(), corner}, width, matrix});
  }

  // Leads to the `width` cells that end at `corner`.
  void AddSweeps(const Cell& corner, int64_t width, int64_t most_rows) {
    while (corner.from - Reached().from > most_rows) {
      const int64_t row = Reached().from + most_rows;
      const int64_t middle = box_.begin.to + row - box_.begin.from;
      const int64_t last =
          std::clamp(middle + band_.high, Reached().to, corner.to);
      const int64_t first =
          std::clamp(middle + band_.low, NextBegin().to, last);
      AddLeg({row, last}, last + 1 - first, nullptr);
    }
    if (legs_.empty() || corner != Reached() || width != legs_.back().width) {
      AddLeg(corner, width, nullptr);
    }
  }

  absl::StatusOr<CostRow> Advance(const CostRow& row, const Leg& leg) {
    CostRow next{leg.first_column()};
    if (leg.matrix != nullptr) {
      ctx_.Count(&MatrixWork::band_matrices_used);
      next.costs = Push(row.costs, *leg.matrix, ctx_);
    } else {
      ASSIGN_OR_RETURN(const WeightedLetters letters,
                       ExpandWeighted(pair_, leg.box, ctx_));
      const int64_t offset = box_.Until(leg.box.begin).shift();
      ASSIGN_OR_RETURN(
          CostRow swept,
          sweeper_.Sweep(letters, {letters.whole(),
                                   false,
                                   row.costs,
                                   {band_.low - offset, band_.high - offset},
                                   box_.shift() - offset,
                                   bound_}));
      swept.first += leg.box.begin.to;
      next.costs.assign(leg.width, bound_ + 1);
      for (int64_t j = std::max(swept.first, next.first); j < swept.end();
           ++j) {
        next.costs[j - next.first] = swept.At(j);
      }
    }
    for (int64_t& cost : next.costs) cost = std::min(cost, bound_ + 1);
    RETURN_IF_ERROR(ctx_.Tick());
    return next;
  }

  absl::Status Trace(std::vector<CostRow> kept, size_t spacing, int64_t cost,
                     std::vector<Segment>& segments) {
    const int64_t before = std::ssize(segments);
    Cell end = box_.end;
    for (; !kept.empty(); kept.pop_back()) {
      const size_t first = (kept.size() - 1) * spacing;
      std::vector<CostRow> rows;
      rows.push_back(std::move(kept.back()));
      for (size_t l = first; l + 1 < std::min(first + spacing, legs_.size());
           ++l) {
        ASSIGN_OR_RETURN(CostRow next, Advance(rows.back(), legs_[l]));
        rows.push_back(std::move(next));
      }
      for (; !rows.empty(); rows.pop_back()) {
        const Leg& leg = legs_[first + rows.size() - 1];
        ASSIGN_OR_RETURN(const int64_t column,
                         EntryOf(leg, rows.back(), end, cost));
        const int64_t earlier = rows.back().At(column);
        segments.push_back({{{leg.box.begin.from, column}, end},
                            std::exchange(cost, earlier) - earlier});
        end = segments.back().box.begin;
      }
    }
    std::reverse(segments.begin() + before, segments.end());
    return absl::OkStatus();
  }

  // The column at which a path that reaches `end` for `cost` enters its leg.
  absl::StatusOr<int64_t> EntryOf(const Leg& leg, const CostRow& start,
                                  const Cell& end, int64_t cost) {
    std::optional<Meeting> best;
    if (leg.matrix != nullptr) {
      best = Meet(
          start, {start.first, leg.matrix->Column(end.to - leg.first_column())},
          cost);
    } else {
      ASSIGN_OR_RETURN(const WeightedLetters letters,
                       ExpandWeighted(pair_, leg.box.Until(end), ctx_));
      // Within one leg, most paths keep near their diagonal.
      WeightedSweep sweep = WeightedSweep::Everywhere(letters.whole(), true);
      const int64_t tile = ctx_.tuning().weighted.tile_letters;
      for (int64_t reach = tile / 4 + 1; !best; reach *= 4) {
        sweep.band = {-reach, reach};
        ASSIGN_OR_RETURN(CostRow back, SweepToEnd(letters, sweep, ctx_));
        back.first += start.first;
        best = Meet(start, back, cost);
        if (reach > band_.width()) break;
      }
    }
    if (!best) return kInternal("an optimal path was lost");
    return best->column;
  }

  SymbolPair& pair_;
  const Box box_;
  const int64_t bound_;
  const Band band_;
  RunContext& ctx_;
  PhraseSweeper sweeper_;
  std::vector<Leg> legs_;
};

}  // namespace

int64_t MostLegRows(int64_t width, const RunContext& ctx) {
  return 8 * width + 256 * ctx.tuning().weighted.tile_letters;
}

absl::StatusOr<int64_t> WalkBand(SymbolPair& pair, const Box& box,
                                 int64_t bound, int64_t radius,
                                 absl::Span<const DiagonalBlock> blocks,
                                 RunContext& ctx,
                                 std::vector<Segment>* segments) {
  BandWalk walk(pair, box, bound, ctx);
  walk.PlanLegs(blocks, radius);
  return walk.Run(segments);
}

}  // namespace stemma
