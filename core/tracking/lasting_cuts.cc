#include "core/tracking/lasting_cuts.h"

#include <array>
#include <limits>

#include "core/base/status.h"
#include "core/tracking/avoidance.h"
#include "core/tracking/weighted_cuts.h"
#include "core/unit/guide.h"
#include "core/unit/sweep.h"
#include "core/unit/sweeper.h"

namespace stemma {
namespace {

// Paths are followed for this many times the life from the anchor. In a plain
// anchor the paths that could become optimal stray by one life on each side.
constexpr int64_t kRadiusLives = 3;

// A longer life than this would widen the sweeps too much.
int64_t LongestLife(int64_t distance, const Tuning& tuning) {
  return 128 * tuning.tracking.cut_life + distance / 16;
}

// A stretch of an anchor, `half` letters to each side of
// `center`.
struct Zone {
  Cell center;
  int64_t half = 0;
  int64_t life = 0;
  int64_t avoidance = 0;  // A path that avoids it pays at least this.

  int64_t radius() const { return kRadiusLives * life; }
};

// Appends the zone of the longest life, up to `life`, that is costly enough to
// avoid in `length` letters of an anchor, if there is one.
absl::Status AddZone(SymbolPair& pair, const Cell& begin, int64_t length,
                     int64_t life, RunContext& ctx, std::vector<Zone>& zones) {
  const int64_t room = length / 2;
  const bool by_seeds = life > ctx.tuning().tracking.table_life;
  int64_t letters_per_life = std::max(
      kRadiusLives, by_seeds ? ctx.tuning().guide.seed_bytes * 3 / 2 : 0);
  for (int attempt = 0; attempt < 4;
       ++attempt, letters_per_life += (letters_per_life + 1) / 2) {
    life = std::min(life, (room - 1) / (letters_per_life + kRadiusLives));
    if (life < ctx.tuning().tracking.cut_life) break;
    Zone zone{begin + Cell{room, room}, life * letters_per_life, life};
    ASSIGN_OR_RETURN(zone.avoidance,
                     (by_seeds ? AvoidanceBySeeds : AvoidanceByTable)(
                         pair, zone.center.to - zone.half,
                         zone.center.to + zone.half, zone.radius(), ctx));
    if (zone.avoidance < 2 * life + life / 4) continue;
    zones.push_back(zone);
    break;
  }
  return ctx.Tick();
}

// A long life needs a long zone, which scattered edits soon hit. So a long
// anchor gets one of those in its middle, and a short one toward each end.
absl::StatusOr<std::vector<Zone>> ChooseZones(SymbolPair& pair,
                                              int64_t longest_life,
                                              RunContext& ctx) {
  ASSIGN_OR_RETURN(const Box bytes, pair.InBytes(pair.whole()));
  ASSIGN_OR_RETURN(const std::vector<Match> shared,
                   SharedAnchors(pair, bytes, ctx));
  ASSIGN_OR_RETURN(const std::vector<Gap> gaps,
                   FindGaps(pair, bytes, shared, ctx));
  const int64_t short_life =
      std::min(ctx.tuning().tracking.table_life, longest_life);
  // Seeds must certify a longer life in half the anchor than the table can.
  const int64_t long_anchor =
      12 * ctx.tuning().guide.seed_bytes * (short_life + 1);
  std::vector<Zone> zones;
  for (size_t t = 0; t + 1 < gaps.size(); ++t) {
    const Cell& begin = gaps[t].box.end;
    const int64_t length = gaps[t + 1].box.begin.from - begin.from;
    if (length < long_anchor) {
      RETURN_IF_ERROR(AddZone(pair, begin, length, short_life, ctx, zones));
      continue;
    }
    const int64_t end = length / 4;
    RETURN_IF_ERROR(AddZone(pair, begin, end, short_life, ctx, zones));
    RETURN_IF_ERROR(AddZone(pair, begin + Cell{end, end}, length - 2 * end,
                            longest_life, ctx, zones));
    RETURN_IF_ERROR(AddZone(pair, begin + Cell{length - end, length - end}, end,
                            short_life, ctx, zones));
  }
  return zones;
}

// The fronts after each of `stops` rows, in the band of `bound`.
absl::Status SweepToStops(const Table& table, bool backward,
                          const std::vector<int64_t>& stops, int64_t bound,
                          RunContext& ctx, std::vector<Front>& fronts) {
  Sweeper sweeper(table, backward, &ctx);
  const Box box = table.box();
  Band band = BandOf(box, bound);
  RunContext::Stage stage(&ctx, SweepNanoseconds(box, bound, ctx));
  for (const int64_t stop : stops) {
    while (sweeper.rows_done() < stop) {
      const int64_t rows =
          std::min(ctx.tuning().unit.turn_rows, stop - sweeper.rows_done());
      sweeper.Advance(rows, band);
      NarrowBand(sweeper.front(), {}, box.shift(), bound, band);
      RETURN_IF_ERROR(stage.Advance(static_cast<double>(rows) /
                                    static_cast<double>(box.rows())));
    }
    fronts.push_back(sweeper.front());
  }
  return absl::OkStatus();
}

// Requires: the rows are the longer side.
absl::StatusOr<std::vector<Piece>> CutUpright(SymbolPair& pair,
                                              int64_t distance,
                                              RunContext& ctx) {
  const Box box = pair.whole();
  ASSIGN_OR_RETURN(std::vector<Zone> zones,
                   ChooseZones(pair, LongestLife(distance, ctx.tuning()), ctx));
  int64_t bound = distance;
  for (const Zone& zone : zones) {
    bound = std::max(bound, distance + 2 * zone.life);
  }
  // Each zone holds four rows of a quarter of a byte a column.
  const size_t most =
      std::max<int64_t>(1, ctx.tuning().max_letters / 2 / (bound + 64));
  if (const size_t stride = (zones.size() + most - 1) / most; stride > 1) {
    size_t index = 0;
    std::erase_if(zones, [&](const Zone&) { return index++ % stride != 0; });
  }
  std::array<std::vector<int64_t>, 2> stops;
  for (const Zone& zone : zones) {
    stops[0].insert(stops[0].end(), {zone.center.from - zone.half,
                                     zone.center.from + zone.half});
  }
  for (auto row = stops[0].rbegin(); row != stops[0].rend(); ++row) {
    stops[1].push_back(box.rows() - *row);
  }
  std::array<std::vector<Front>, 2> fronts;
  if (!zones.empty()) {
    ASSIGN_OR_RETURN(const Letters letters, pair.Expand(box));
    const Table table = TableOf(letters, box);
    RETURN_IF_ERROR(ctx.Fork(
        SweepNanoseconds(box, bound, ctx),
        [&] {
          return SweepToStops(table, /*backward=*/false, stops[0], bound, ctx,
                              fronts[0]);
        },
        [&] {
          return SweepToStops(table, /*backward=*/true, stops[1], bound, ctx,
                              fronts[1]);
        }));
  }

  std::vector<Piece> pieces;
  Split done;
  const auto cut_at = [&](const Split& split, const Zone& zone) {
    const Cell size = split.cell - done.cell;
    pieces.push_back({size.from, size.to, split.cost_before - done.cost_before,
                      zone.half + zone.radius(), zone.life});
    done = split;
  };
  for (size_t z = 0; z < zones.size(); ++z) {
    const int64_t diagonal = zones[z].center.to - zones[z].center.from;
    // How far from the anchor a path that could become optimal enters the zone,
    // plus how far it leaves it.
    int64_t detour = 0;
    for (const size_t stop : {2 * z, 2 * z + 1}) {
      const Front& front = fronts[0][stop];
      int64_t stray = 0;
      VisitLowSums(front, fronts[1][stops[0].size() - 1 - stop].row, box,
                   BandOf(box, bound), distance + 2 * zones[z].life,
                   [&](int64_t column, int64_t, int64_t) {
                     stray = std::max(
                         stray, std::abs(column - front.rows_done - diagonal));
                   });
      detour += stray;
    }
    if (detour > std::min(zones[z].avoidance, zones[z].radius())) continue;
    const Front& entry = fronts[0][2 * z];
    cut_at({zones[z].center, entry.row.ValueAt(entry.rows_done + diagonal)},
           zones[z]);
  }
  cut_at({box.end, distance}, {});
  ctx.Count(&TrackingWork::lasting_cuts_made, std::ssize(pieces) - 1);
  return pieces;
}

}  // namespace

double LastingCutsNanoseconds(const Box& box, int64_t distance,
                              const RunContext& ctx) {
  if (box.size() > ctx.tuning().max_letters) {
    return std::numeric_limits<double>::infinity();
  }
  return ctx.weights() == nullptr ? 2 * SweepNanoseconds(box, distance, ctx)
                                  : WeightedCutsNanoseconds(box, ctx);
}

absl::StatusOr<std::vector<Piece>> FindLastingCuts(Grammar& grammar,
                                                   const Symbol& from,
                                                   const Symbol& to,
                                                   int64_t distance,
                                                   RunContext& ctx) {
  if (ctx.weights() != nullptr) {
    SymbolPair pair(&grammar, from, to, &ctx);
    return FindWeightedCuts(pair, distance, ctx);
  }
  const bool flip =
      Transposed(PairKey{from, to, ctx.costs(), ctx.unit()}.box());
  SymbolPair pair(&grammar, flip ? to : from, flip ? from : to, &ctx);
  ASSIGN_OR_RETURN(std::vector<Piece> pieces, CutUpright(pair, distance, ctx));
  if (flip) {
    for (Piece& piece : pieces) std::swap(piece.rows, piece.columns);
  }
  return pieces;
}

}  // namespace stemma
