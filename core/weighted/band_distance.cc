#include "core/weighted/band_distance.h"

#include <bit>

#include "core/base/status.h"
#include "core/weighted/band_cover.h"
#include "core/weighted/band_walk.h"
#include "core/weighted/phrase_sweep.h"

namespace stemma {
namespace {

// Whether the longest anchor is one periodic run, whose powers beat an index.
absl::StatusOr<bool> IsPeriodic(const SymbolPair& pair, const GuidedBox& piece,
                                int64_t radius, RunContext& ctx) {
  const std::vector<Box> anchors = AnchorsOf(piece);
  const Box longest = *std::max_element(
      anchors.begin(), anchors.end(),
      [](const Box& a, const Box& b) { return a.rows() < b.rows(); });
  if (longest.rows() < 4 * radius) return false;
  SymbolPair itself(&pair.grammar(), pair.from(), pair.from(), &ctx);
  ASSIGN_OR_RETURN(const std::optional<PeriodicRun> run,
                   FindPeriodicRun(itself, longest.begin.from, longest.end.from,
                                   4 * radius, ctx.unit()));
  return run && run->end == longest.end.from;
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

// Pieces share their matrices if their radii are equal. Narrow ones, of which
// there are many, take a power of 2, and wide ones at most an eighth too much.
int64_t RoundedRadius(int64_t needed, const RunContext& ctx) {
  needed = std::max(needed, ctx.tuning().weighted.least_band_radius);
  const auto power = static_cast<int64_t>(std::bit_ceil<uint64_t>(needed));
  const int64_t step = std::max(power / 16, std::min<int64_t>(power, 32));
  return (needed + step - 1) / step * step;
}

// The blocks of all anchors, by the rows of the table.
absl::StatusOr<std::vector<DiagonalBlock>> BlocksOf(SymbolPair& pair,
                                                    const GuidedBox& piece,
                                                    BandMatrices& bands) {
  ASSIGN_OR_RETURN(const bool by_columns, bands.IsIndexed(pair.to()));
  const std::vector<Box> anchors = AnchorsOf(piece);
  std::vector<LetterRange> stretches;
  stretches.reserve(anchors.size());
  for (const Box& anchor : anchors) {
    const Box own = by_columns ? anchor.Flipped() : anchor;
    stretches.push_back({own.begin.from, own.end.from});
  }
  ASSIGN_OR_RETURN(
      std::vector<std::vector<BandBlock>> covers,
      CoverStretches(by_columns ? pair.to() : pair.from(), stretches, bands));
  std::vector<DiagonalBlock> blocks;
  for (size_t a = 0; a < anchors.size(); ++a) {
    const Cell& corner = anchors[a].begin;
    const int64_t offset = corner.from - stretches[a].begin;
    for (auto& [begin, end, matrix] : covers[a]) {
      blocks.push_back({{begin + offset, end + offset, std::move(matrix)},
                        corner.to - corner.from});
    }
  }
  return blocks;
}

// Whether a walk is possible, and better than a sweep of the whole piece, which
// can use two threads.
bool IsWorthWalking(const SymbolPair& pair, const Box& box,
                    const std::vector<DiagonalBlock>& blocks, int64_t width,
                    const RunContext& ctx) {
  int64_t covered = 0;
  Cell done = box.begin;
  for (const DiagonalBlock& block : blocks) {
    const Cell begin{block.begin, block.begin + block.diagonal};
    if (!pair.CanExpand({done, begin})) return false;
    done = {block.end, block.end + block.diagonal};
    covered += block.end - block.begin;
  }
  if (!pair.CanExpand(box.From(done))) return false;
  if (ctx.engine() == Engine::kIndex || !pair.CanExpand(box)) {
    return covered > 0 || (width >= PhraseSweeper::LeastWidth(ctx) &&
                           box.rows() > MostLegRows(width, ctx));
  }
  return covered > 0 &&
         (2 * covered >= box.rows() ||
          !ctx.CanFork(WeightedSweepNanoseconds(box.rows(), width, ctx)));
}

MaybeDistance SolveInBand(SymbolPair& pair, const GuidedBox& piece,
                          int64_t bound, BandMatrices bands,
                          std::vector<Segment>* segments) {
  RunContext& ctx = bands.ctx();
  ASSIGN_OR_RETURN(const std::vector<DiagonalBlock> blocks,
                   BlocksOf(pair, piece, bands));
  if (!IsWorthWalking(pair, piece.box, blocks, bands.width(), ctx)) {
    return std::nullopt;
  }
  return WalkBand(pair, piece.box, bound, bands.radius(), blocks, ctx,
                  segments);
}

// The bounds to try in turn, from the last. A guide can cost the largest weight
// times the distance, and a band that wide is tried only if it has to be.
std::vector<int64_t> BoundsToTry(const GuidedBox& piece, int64_t bound,
                                 const RunContext& ctx) {
  const Weights& weights = *ctx.weights();
  const int64_t lower = WeightedBounds(piece, weights).lower;
  std::vector<int64_t> bounds = {bound};
  int64_t radius = RadiusNeeded(piece, bound, weights);
  for (bound /= 4; bound > lower; bound /= 4) {
    const int64_t narrower =
        RoundedRadius(RadiusNeeded(piece, bound, weights), ctx);
    if (2 * narrower > radius) break;
    bounds.push_back(bound);
    radius = narrower;
  }
  return bounds;
}

}  // namespace

MaybeDistance BandMatrixDistance(SymbolPair& pair, const GuidedBox& piece,
                                 int64_t bound, WeightedMatrices& matrices,
                                 RunContext& ctx,
                                 std::vector<Segment>* segments) {
  ASSIGN_OR_RETURN(
      const int64_t indexed,
      matrices.IndexRadius(PairKey::Of(pair.from(), pair.to(), ctx.options())));
  std::vector<int64_t> bounds = BoundsToTry(piece, bound, ctx);
  for (; !bounds.empty(); bounds.pop_back()) {
    const int64_t needed = RadiusNeeded(piece, bounds.back(), *ctx.weights());
    int64_t radius = RoundedRadius(needed, ctx);
    if (needed <= indexed) {
      ASSIGN_OR_RETURN(const bool periodic,
                       IsPeriodic(pair, piece, needed, ctx));
      if (!periodic) radius = indexed;
    }
    // The letters around a few bands' width must fit in memory.
    if (radius > ctx.tuning().max_letters / 64) break;
    ASSIGN_OR_RETURN(
        const std::optional<int64_t> distance,
        SolveInBand(pair, piece, bounds.back(),
                    {&pair.grammar(), &matrices, radius, &ctx}, segments));
    if (bounds.size() == 1 || (distance && *distance <= bounds.back())) {
      return distance;
    }
  }
  return std::nullopt;
}

double BandMatrixNanoseconds(const GuidedBox& piece, int64_t bound,
                             const RunContext& ctx) {
  const int64_t width =
      2 * RoundedRadius(RadiusNeeded(piece, bound, *ctx.weights()), ctx) + 1;
  // Typical counts for periodic text.
  constexpr double kProducts = 16;
  constexpr double kPushes = 4;
  int64_t rows = piece.box.rows();
  double pushes = 0;
  for (const Box& anchor : AnchorsOf(piece)) {
    if (anchor.rows() < 2 * width) continue;
    rows -= anchor.rows() - width;
    pushes += kPushes;
  }
  return kProducts * ProductNanoseconds(width, ctx) +
         pushes * PushNanoseconds(width, ctx) +
         WeightedSweepNanoseconds(
             rows, std::min(width, PhraseSweeper::LeastWidth(ctx)), ctx);
}

}  // namespace stemma
