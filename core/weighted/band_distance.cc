#include "core/weighted/band_distance.h"

#include <bit>

#include "core/base/status.h"
#include "core/weighted/band_matrices.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {
namespace {

// From one row of the table to a later one.
struct Leg {
  Box box;              // The columns are all that either row has.
  SharedMatrix matrix;  // Null for a sweep.
  CostRow start;
};

class BandWalk {
 public:
  BandWalk(SymbolPair& pair, const Box& box, int64_t bound, int64_t radius,
           RunContext& ctx)
      : pair_(pair),
        box_(box),
        bound_(bound),
        radius_(radius),
        ctx_(ctx),
        weights_(*ctx.weights()),
        row_{box.begin.to, {0}},
        done_(box.begin.from) {}

  absl::Status Take(const BandBlock& block, int64_t diagonal, bool keep) {
    RETURN_IF_ERROR(SweepTo({block.begin, block.begin + diagonal + radius_},
                            2 * radius_ + 1, keep));
    CostRow next{block.end + diagonal - radius_,
                 block.matrix->Push(row_.costs)};
    ctx_.Count(&MatrixWork::band_matrices_used);
    MoveTo(block.end, std::move(next), block.matrix, keep);
    return absl::OkStatus();
  }

  absl::StatusOr<int64_t> Finish(bool keep) {
    RETURN_IF_ERROR(SweepTo(box_.end, 1, keep));
    return row_.costs.back();
  }

  absl::Status Trace(std::vector<Segment>& segments) {
    const size_t first = segments.size();
    Cell end = box_.end;
    for (size_t left = legs_.size(); left > 0; --left) {
      const Leg* leg = &legs_[left - 1];
      ASSIGN_OR_RETURN(const CostRow back, CostsTo(*leg, end));
      const std::optional<Meeting> best = Meet(leg->start, back, bound_);
      if (!best) return kInternal("an optimal path was lost");
      segments.push_back(
          {{{leg->box.begin.from, best->column}, end}, back.At(best->column)});
      end = segments.back().box.begin;
    }
    std::reverse(segments.begin() + static_cast<int64_t>(first),
                 segments.end());
    return absl::OkStatus();
  }

 private:
  void MoveTo(int64_t row, CostRow next, SharedMatrix matrix, bool keep) {
    for (int64_t& cost : next.costs) cost = std::min(cost, bound_ + 1);
    if (keep) {
      legs_.push_back({{{done_, row_.first}, {row, next.end() - 1}},
                       std::move(matrix),
                       std::move(row_)});
    }
    row_ = std::move(next);
    done_ = row;
  }

  // Moves to the `width` cells that end at `corner`.
  absl::Status SweepTo(const Cell& corner, int64_t width, bool keep) {
    CostRow next{corner.to + 1 - width, std::vector(width, bound_ + 1)};
    const Box box{{done_, row_.first}, corner};
    if (box.rows() == 0 && next.first == row_.first &&
        next.end() == row_.end()) {
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const WeightedLetters letters,
                     ExpandWeighted(pair_, box, ctx_));
    const Band band = weights_.BandOf(box_, bound_);
    const int64_t offset = box_.Until(box.begin).shift();
    ASSIGN_OR_RETURN(const CostRow swept,
                     SweepToEnd(letters,
                                {letters.whole(),
                                 false,
                                 row_.costs,
                                 {band.low - offset, band.high - offset},
                                 box_.shift() - offset,
                                 bound_},
                                ctx_));
    for (int64_t j = std::max(swept.first, next.first - box.begin.to);
         j < swept.end(); ++j) {
      next.costs[box.begin.to + j - next.first] = swept.At(j);
    }
    MoveTo(corner.from, std::move(next), nullptr, keep);
    return absl::OkStatus();
  }

  // From each cell of a leg's first row to `end`, in its last.
  absl::StatusOr<CostRow> CostsTo(const Leg& leg, const Cell& end) {
    if (leg.matrix != nullptr) {
      return CostRow{leg.start.first,
                     leg.matrix->Column(end.to - leg.box.end.to + 2 * radius_)};
    }
    const Box box = leg.box.Until(end);
    ASSIGN_OR_RETURN(const WeightedLetters letters,
                     ExpandWeighted(pair_, box, ctx_));
    // The band is that of the path from the piece's beginning to `end`.
    WeightedSweep sweep = WeightedSweep::Across(
        box_.Until(end), /*backward=*/true, bound_, weights_);
    sweep.box = letters.whole();
    ASSIGN_OR_RETURN(CostRow back, SweepToEnd(letters, sweep, ctx_));
    back.first += box.begin.to;
    return back;
  }

  SymbolPair& pair_;
  const Box box_;
  const int64_t bound_;
  const int64_t radius_;
  RunContext& ctx_;
  const Weights& weights_;
  CostRow row_;
  int64_t done_;
  std::vector<Leg> legs_;
};

// Whether the longest anchor is one periodic run, whose powers beat an index.
absl::StatusOr<bool> IsPeriodic(const SymbolPair& pair, const GuidedBox& piece,
                                int64_t radius, RunContext& ctx) {
  const std::vector<Box> anchors = AnchorsOf(piece);
  const Box longest = *std::max_element(
      anchors.begin(), anchors.end(),
      [](const Box& a, const Box& b) { return a.rows() < b.rows(); });
  if (longest.rows() < 4 * radius) return false;
  ASSIGN_OR_RETURN(
      const std::optional<PeriodicRun> run,
      FindPeriodicRun(pair.grammar(), pair.from(), longest.begin.from,
                      longest.end.from, 4 * radius, ctx));
  return run && run->end == longest.end.from;
}

// 0 if no band matrix is narrow enough to be of use.
absl::StatusOr<int64_t> ChooseRadius(const SymbolPair& pair,
                                     const GuidedBox& piece, int64_t needed,
                                     WeightedMatrices& matrices,
                                     RunContext& ctx) {
  if (needed > ctx.tuning().weighted.most_band_radius) return 0;
  ASSIGN_OR_RETURN(
      const int64_t indexed,
      matrices.IndexRadius(PairKey::Of(pair.from(), pair.to(), ctx.options())));
  if (needed <= indexed) {
    ASSIGN_OR_RETURN(const bool periodic, IsPeriodic(pair, piece, needed, ctx));
    if (!periodic) return indexed;
  }
  return static_cast<int64_t>(std::bit_ceil<uint64_t>(
      std::max(needed, ctx.tuning().weighted.least_band_radius)));
}

int64_t RadiusNeeded(const GuidedBox& piece, int64_t bound,
                     const Weights& weights) {
  const Band band = weights.BandOf(piece.box, bound);
  int64_t radius = 1;
  for (const Box& anchor : AnchorsOf(piece)) {
    const int64_t diagonal = piece.box.Until(anchor.begin).shift();
    radius = std::max({radius, band.high - diagonal, diagonal - band.low});
  }
  return radius;
}

}  // namespace

MaybeDistance BandMatrixDistance(SymbolPair& pair, const GuidedBox& piece,
                                 int64_t bound, WeightedMatrices& matrices,
                                 RunContext& ctx,
                                 std::vector<Segment>* segments) {
  ASSIGN_OR_RETURN(
      const int64_t radius,
      ChooseRadius(pair, piece, RadiusNeeded(piece, bound, *ctx.weights()),
                   matrices, ctx));
  if (radius == 0) return std::nullopt;
  BandMatrices bands(&pair.grammar(), &matrices, radius, &ctx);
  BandWalk walk(pair, piece.box, bound, radius, ctx);
  ASSIGN_OR_RETURN(const bool by_columns, bands.IsIndexed(pair.to()));
  bool any_block = false;
  for (const Box& anchor : AnchorsOf(piece)) {
    const Box own = by_columns ? anchor.Flipped() : anchor;
    ASSIGN_OR_RETURN(const std::vector<BandBlock> blocks,
                     bands.Cover(by_columns ? pair.to() : pair.from(),
                                 own.begin.from, own.end.from));
    const int64_t offset = anchor.begin.from - own.begin.from;
    for (const auto& [begin, end, matrix] : blocks) {
      RETURN_IF_ERROR(walk.Take({begin + offset, end + offset, matrix},
                                anchor.begin.to - anchor.begin.from,
                                segments != nullptr));
      any_block = true;
    }
  }
  if (!any_block) return std::nullopt;
  ASSIGN_OR_RETURN(const int64_t distance, walk.Finish(segments != nullptr));
  if (segments != nullptr && distance <= bound) {
    RETURN_IF_ERROR(walk.Trace(*segments));
  }
  return distance;
}

}  // namespace stemma
