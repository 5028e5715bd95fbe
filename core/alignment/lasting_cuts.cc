#include "core/alignment/lasting_cuts.h"

#include <limits>

#include "core/base/status.h"
#include "core/distance/guide.h"
#include "core/distance/seeds.h"
#include "core/distance/sweep.h"
#include "core/distance/sweeper.h"
#include "core/grammar/read.h"

namespace stemma {
namespace {

// A stretch in the middle of an anchor, `half` letters to each side of
// `center`.
struct Zone {
  Cell center;
  int64_t half = 0;
  int64_t seeds = 0;
};

// Seeds are unique within this many times the life. In a plain anchor the paths
// that could become optimal stray by one life on each side.
constexpr int64_t kRadiusLives = 3;

absl::StatusOr<int64_t> CountSeeds(SymbolPair& pair, const Zone& zone,
                                   int64_t radius, Job& job) {
  const int64_t center = zone.center.to;
  std::array<int64_t, 4> at = {
      std::max<int64_t>(0, center - zone.half - radius), center - zone.half,
      center + zone.half,
      std::min(pair.whole().columns(), center + zone.half + radius)};
  const int64_t letters = at[3] - at[0];
  for (int64_t& position : at) {
    ASSIGN_OR_RETURN(position, ByteOffset(pair.grammar(), pair.to(), position,
                                          job.options().unit));
  }
  ASSIGN_OR_RETURN(const std::string text,
                   Extract(pair.grammar(), pair.to(), at[0], at[3]));
  SeedScanner scanner(job.tuning().seed_bytes, job.options().unit);
  scanner.Scan(text, letters, radius);
  return scanner.Count(at[1] - at[0], at[2] - at[0]);
}

// The shortest zone with seeds to spare in each anchor that has one.
absl::StatusOr<std::vector<Zone>> ChooseZones(SymbolPair& pair, int64_t life,
                                              Job& job) {
  ASSIGN_OR_RETURN(const Box bytes, pair.InBytes(pair.whole()));
  ASSIGN_OR_RETURN(const std::vector<Match> shared,
                   SharedAnchors(pair, bytes, job));
  ASSIGN_OR_RETURN(const std::vector<Gap> gaps,
                   FindGaps(pair, bytes, shared, job));
  std::vector<Zone> zones;
  const int64_t radius = kRadiusLives * life;
  for (size_t t = 0; t + 1 < gaps.size(); ++t) {
    const Cell& begin = gaps[t].box.end;
    const int64_t room = (gaps[t + 1].box.begin.from - begin.from) / 2;
    Zone zone{begin + Cell{room, room},
              std::max(radius, life * job.tuning().seed_bytes * 3 / 2)};
    for (int attempt = 0; attempt < 5 && zone.half + radius < room;
         ++attempt, zone.half += zone.half / 2) {
      ASSIGN_OR_RETURN(zone.seeds, CountSeeds(pair, zone, radius, job));
      if (zone.seeds < 2 * life + life / 4 + 2) continue;
      zones.push_back(zone);
      break;
    }
  }
  return zones;
}

// The fronts after each of `stops` rows, in the band of `bound`.
absl::Status SweepToStops(const Table& table, bool backward,
                          const std::vector<int64_t>& stops, int64_t bound,
                          Job& job, std::vector<Front>& fronts) {
  Sweeper sweeper(table, backward, &job);
  const Box box = table.box();
  Band band = BandOf(box, bound);
  Job::Stage stage(&job, SweepNanoseconds(box, bound, job));
  for (const int64_t stop : stops) {
    while (sweeper.rows_done() < stop) {
      const int64_t rows =
          std::min(job.tuning().turn_rows, stop - sweeper.rows_done());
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
                                              int64_t distance, int64_t life,
                                              Job& job) {
  const Box box = pair.whole();
  const int64_t bound = distance + 2 * life;
  ASSIGN_OR_RETURN(std::vector<Zone> zones, ChooseZones(pair, life, job));
  // Each zone holds four rows of a quarter of a byte a column.
  const size_t most =
      std::max<int64_t>(1, job.tuning().max_letters / 2 / (bound + 64));
  if (const size_t stride = (zones.size() + most - 1) / most; stride > 1) {
    size_t index = 0;
    std::erase_if(zones, [&](const Zone&) { return index++ % stride != 0; });
  }
  std::array<std::vector<int64_t>, 2> stops;
  for (const Zone& zone : zones) {
    stops[0].insert(stops[0].end(), {zone.center.from - zone.half,
                                     zone.center.from + zone.half});
  }
  for (auto row = stops[0].rbegin(); row != stops[0].rend(); ++row)
    stops[1].push_back(box.rows() - *row);
  std::array<std::vector<Front>, 2> fronts;
  if (!zones.empty()) {
    ASSIGN_OR_RETURN(const Letters letters, pair.Expand(box));
    const Table table = TableOf(letters, box);
    RETURN_IF_ERROR(job.Fork(
        SweepNanoseconds(box, bound, job),
        [&] {
          return SweepToStops(table, /*backward=*/false, stops[0], bound, job,
                              fronts[0]);
        },
        [&] {
          return SweepToStops(table, /*backward=*/true, stops[1], bound, job,
                              fronts[1]);
        }));
  }

  std::vector<Piece> pieces;
  Split done;
  const auto cut_at = [&](const Split& split, int64_t guard) {
    const Cell size = split.cell - done.cell;
    pieces.push_back(
        {size.from, size.to, split.cost_before - done.cost_before, guard});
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
      VisitLowSums(
          front, fronts[1][stops[0].size() - 1 - stop].row, box,
          BandOf(box, bound), bound, [&](int64_t column, int64_t, int64_t) {
            stray =
                std::max(stray, std::abs(column - front.rows_done - diagonal));
          });
      detour += stray;
    }
    if (detour > std::min(zones[z].seeds, kRadiusLives * life)) continue;
    const Front& entry = fronts[0][2 * z];
    cut_at({zones[z].center, entry.row.ValueAt(entry.rows_done + diagonal)},
           zones[z].half + kRadiusLives * life);
  }
  cut_at({box.end, distance}, 0);
  job.Count(&Work::lasting_cuts_made, std::ssize(pieces) - 1);
  return pieces;
}

}  // namespace

double LastingCutsNanoseconds(const Box& box, int64_t distance, int64_t life,
                              const Job& job) {
  if (box.size() > job.tuning().max_letters)
    return std::numeric_limits<double>::infinity();
  return 3 * SweepNanoseconds(box, distance + 2 * life, job);
}

absl::StatusOr<std::vector<Piece>> FindLastingCuts(Grammar& grammar,
                                                   const Symbol& from,
                                                   const Symbol& to,
                                                   int64_t distance,
                                                   int64_t life, Job& job) {
  const bool flip =
      Transposed(PairKey{from, to, job.costs(), job.options().unit}.box());
  SymbolPair pair(&grammar, flip ? to : from, flip ? from : to, &job);
  ASSIGN_OR_RETURN(std::vector<Piece> pieces,
                   CutUpright(pair, distance, life, job));
  if (flip) {
    for (Piece& piece : pieces) std::swap(piece.rows, piece.columns);
  }
  return pieces;
}

}  // namespace stemma
