#include "core/weights/route.h"

#include <bit>

#include "core/base/status.h"
#include "core/weights/band_matrices.h"
#include "core/weights/weighted_sweep.h"

namespace stemma {
namespace {

// From one row of the table to a later one.
struct Leg {
  Box box;              // The columns are all that either row has.
  SharedMatrix matrix;  // Null for a sweep.
  CostRow start;
};

class Route {
 public:
  Route(SymbolPair& pair, const Box& box, int64_t bound, int64_t radius,
        Job& job)
      : pair_(pair),
        box_(box),
        bound_(bound),
        radius_(radius),
        job_(job),
        weights_(*job.options().weights),
        row_{box.begin.to, {0}},
        done_(box.begin.from) {}

  absl::Status Take(const Leap& leap, int64_t diagonal, bool keep) {
    RETURN_IF_ERROR(SweepTo({leap.begin, leap.begin + diagonal + radius_},
                            2 * radius_ + 1, keep));
    CostRow next{leap.end + diagonal - radius_, leap.matrix->Push(row_.costs)};
    job_.Count(&Work::band_matrices_used);
    MoveTo(leap.end, std::move(next), leap.matrix, keep);
    return absl::OkStatus();
  }

  absl::StatusOr<int64_t> Finish(bool keep) {
    RETURN_IF_ERROR(SweepTo(box_.end, 1, keep));
    return row_.costs.back();
  }

  absl::Status Trace(std::vector<Passage>& passages) {
    const size_t first = passages.size();
    Cell end = box_.end;
    for (size_t left = legs_.size(); left > 0; --left) {
      const Leg* leg = &legs_[left - 1];
      ASSIGN_OR_RETURN(const CostRow back, CostsTo(*leg, end));
      const std::optional<Meeting> best = Meet(leg->start, back, bound_);
      if (!best) return kInternal("an optimal path was lost");
      passages.push_back(
          {{{leg->box.begin.from, best->column}, end}, back.At(best->column)});
      end = passages.back().box.begin;
    }
    std::reverse(passages.begin() + static_cast<int64_t>(first),
                 passages.end());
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
                     ExpandWeighted(pair_, box, job_));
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
                                job_));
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
                     ExpandWeighted(pair_, box, job_));
    // The way back to the beginning of the piece bounds the band.
    WeightedSweep sweep = WeightedSweep::Across(
        box_.Until(end), /*backward=*/true, bound_, weights_);
    sweep.box = letters.whole();
    ASSIGN_OR_RETURN(CostRow back, SweepToEnd(letters, sweep, job_));
    back.first += box.begin.to;
    return back;
  }

  SymbolPair& pair_;
  const Box box_;
  const int64_t bound_;
  const int64_t radius_;
  Job& job_;
  const Weights& weights_;
  CostRow row_;
  int64_t done_;
  std::vector<Leg> legs_;
};

// Whether the longest anchor is one run, whose powers beat any index.
absl::StatusOr<bool> IsPeriodic(const SymbolPair& pair,
                                const WeightedPiece& piece, int64_t radius,
                                Job& job) {
  const std::vector<Box> anchors = piece.Anchors();
  const Box longest = *std::max_element(
      anchors.begin(), anchors.end(),
      [](const Box& a, const Box& b) { return a.rows() < b.rows(); });
  if (longest.rows() < 4 * radius) return false;
  ASSIGN_OR_RETURN(
      const std::optional<PeriodicRun> run,
      FindPeriodicRun(pair.grammar(), pair.from(), longest.begin.from,
                      longest.end.from, 4 * radius, job));
  return run && run->end == longest.end.from;
}

// 0 if no band matrix is narrow enough to be of use.
absl::StatusOr<int64_t> ChooseRadius(const SymbolPair& pair,
                                     const WeightedPiece& piece, int64_t needed,
                                     WeightedMatrices& matrices, Job& job) {
  if (needed > job.tuning().most_band_radius) return 0;
  ASSIGN_OR_RETURN(
      const int64_t indexed,
      matrices.IndexRadius(PairKey::Of(pair.from(), pair.to(), job.options())));
  if (needed <= indexed) {
    ASSIGN_OR_RETURN(const bool periodic, IsPeriodic(pair, piece, needed, job));
    if (!periodic) return indexed;
  }
  return static_cast<int64_t>(std::bit_ceil<uint64_t>(
      std::max(needed, job.tuning().least_band_radius)));
}

int64_t RadiusNeeded(const WeightedPiece& piece, int64_t bound,
                     const Weights& weights) {
  const Band band = weights.BandOf(piece.box, bound);
  int64_t radius = 1;
  for (const Box& anchor : piece.Anchors()) {
    const int64_t diagonal = piece.box.Until(anchor.begin).shift();
    radius = std::max({radius, band.high - diagonal, diagonal - band.low});
  }
  return radius;
}

}  // namespace

absl::StatusOr<std::optional<int64_t>> LeapingDistance(
    SymbolPair& pair, const WeightedPiece& piece, int64_t bound,
    WeightedMatrices& matrices, Job& job, std::vector<Passage>* passages) {
  ASSIGN_OR_RETURN(
      const int64_t radius,
      ChooseRadius(pair, piece,
                   RadiusNeeded(piece, bound, *job.options().weights), matrices,
                   job));
  if (radius == 0) return std::nullopt;
  BandMatrices bands(&pair.grammar(), &matrices, radius, &job);
  Route route(pair, piece.box, bound, radius, job);
  ASSIGN_OR_RETURN(const bool by_columns, bands.IsIndexed(pair.to()));
  bool leapt = false;
  for (const Box& anchor : piece.Anchors()) {
    const Box own = by_columns ? anchor.Flipped() : anchor;
    ASSIGN_OR_RETURN(const std::vector<Leap> leaps,
                     bands.Cover(by_columns ? pair.to() : pair.from(),
                                 own.begin.from, own.end.from));
    const int64_t offset = anchor.begin.from - own.begin.from;
    for (const auto& [begin, end, matrix] : leaps) {
      RETURN_IF_ERROR(route.Take({begin + offset, end + offset, matrix},
                                 anchor.begin.to - anchor.begin.from,
                                 passages != nullptr));
      leapt = true;
    }
  }
  if (!leapt) return std::nullopt;
  ASSIGN_OR_RETURN(const int64_t distance, route.Finish(passages != nullptr));
  if (passages != nullptr && distance <= bound) {
    RETURN_IF_ERROR(route.Trace(*passages));
  }
  return distance;
}

}  // namespace stemma
