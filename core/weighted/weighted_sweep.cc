#include "core/weighted/weighted_sweep.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/weighted/gain_stripe.h"

namespace stemma {
namespace {

// A cell's cost is that of deleting the rows and inserting the columns before
// it, less its gain. A cell that is left out gets its neighbour's gain, which a
// real path achieves, so no cost is too low.
class TileSweeper {
 public:
  TileSweeper(const WeightedLetters& letters, const WeightedSweep& sweep,
              RunContext& ctx)
      : letters_(letters),
        weights_(letters.weights()),
        sweep_(sweep),
        ctx_(ctx),
        side_(ctx.tuning().weighted.tile_letters),
        rows_(Side(letters.from, sweep.box.begin.from, sweep.box.end.from,
                   reversed_[0])),
        columns_(Side(letters.to, sweep.box.begin.to, sweep.box.end.to,
                      reversed_[1])),
        stripe_(GainStripe::Make(&letters, ctx.form())) {
    gain_ = FirstSteps(letters, columns_, sweep.start, steps_);
    tiles_.reserve(columns_.size() / side_ + 1);
    last_ = live_ = TileAt(std::ssize(sweep.start) - 1);
    MakeTiles(last_);
  }

  int64_t rows_done() const { return rows_done_; }
  bool dead() const { return dead_; }

  void Advance(int64_t count) {
    const absl::Span<const uint32_t> rows = rows_.subspan(rows_done_, count);
    int64_t deletion = 0;
    int64_t best_gain = 0;
    for (const uint32_t letter : rows) {
      deletion += letters_.Deletion(letter);
      best_gain += weights_.BestGainFrom(letters_.KindOf(letter));
    }
    deletion_ += deletion;
    const int64_t last = TileAt(rows_done_ + count + sweep_.band.high - 1);
    MakeTiles(last);
    while (first_ < std::min(last, TileAt(rows_done_ + sweep_.band.low))) {
      gain_ += tiles_[first_++].gain;
    }
    stripe_->Start(rows);
    int64_t rise = 0;
    int64_t gain = gain_;
    int64_t crossed = 0;
    int64_t t = first_;
    for (;; ++t) {
      Tile& tile = tiles_[t];
      // If one border gains nothing and the other all that its letters can, no
      // text changes them, and the tile is skipped.
      if (!(tile.gain == 0 && rise == best_gain) &&
          !(rise == 0 && tile.gain == tile.best_gain)) {
        tile.gain = stripe_->Cross(columns_.subspan(t * side_, side_),
                                   steps_.data() + t * side_);
        rise = stripe_->rise();
        ++crossed;
      }
      gain += tile.gain;
      tile.end_cost = deletion_ + tile.insertion_to_end - gain;
      if (t >= last || (t >= live_ && Hopeless(tile.end_cost - deletion,
                                               EndOf(t) - rows_done_))) {
        break;
      }
    }
    ctx_.Count(&TableWork::weighted_cells, crossed * side_ * count);
    ctx_.Count(&TableWork::skipped_cells,
               (t + 1 - first_ - crossed) * side_ * count);
    rows_done_ += count;
    Narrow(t);
  }

  CostRow Row() const {
    if (dead_) return {};
    const int64_t begin = first_ * side_;
    const int64_t end = rows_done_ == 0 ? std::ssize(columns_) : EndOf(last_);
    CostRow row{sweep_.box.begin.to + begin};
    row.costs.reserve(end - begin + 1);
    row.costs.push_back(deletion_ + tiles_[first_].insertion_to_end -
                        tiles_[first_].insertion - gain_);
    for (int64_t j = begin; j < end; ++j) {
      row.costs.push_back(row.costs.back() + letters_.Insertion(columns_[j]) -
                          steps_[j]);
    }
    if (sweep_.backward) {
      std::reverse(row.costs.begin(), row.costs.end());
      row.first = sweep_.box.end.to - end;
    }
    return row;
  }

 private:
  // Sums over the columns of a tile.
  struct Tile {
    int64_t gain = 0;  // Along the latest row.
    int64_t best_gain = 0;
    int64_t insertion = 0;
    int64_t insertion_to_end = 0;  // From the first column of all.
    int64_t end_cost = 0;          // Of its last cell in the latest row.
  };

  absl::Span<const uint32_t> Side(const std::vector<uint32_t>& text,
                                  int64_t begin, int64_t end,
                                  std::vector<uint32_t>& copy) const {
    const absl::Span<const uint32_t> side(text.data() + begin, end - begin);
    if (!sweep_.backward) return side;
    copy.assign(side.rbegin(), side.rend());
    return copy;
  }

  int64_t TileAt(int64_t column) const {
    return std::max<int64_t>(0, std::min(column, std::ssize(columns_) - 1)) /
           side_;
  }
  int64_t EndOf(int64_t tile) const {
    return std::min((tile + 1) * side_, std::ssize(columns_));
  }

  void MakeTiles(int64_t last) {
    for (int64_t t = std::ssize(tiles_); t <= last; ++t) {
      Tile tile;
      for (int64_t j = t * side_; j < EndOf(t); ++j) {
        tile.gain += steps_[j];
        tile.best_gain += std::max(
            steps_[j], weights_.BestGainTo(letters_.KindOf(columns_[j])));
        tile.insertion += letters_.Insertion(columns_[j]);
      }
      tile.insertion_to_end =
          tile.insertion + (t == 0 ? 0 : tiles_.back().insertion_to_end);
      tiles_.push_back(tile);
    }
  }

  // Whether a path that has cost `least_cost` on `diagonal` must exceed the
  // bound. A tile's border is tested at its first cell, with the cost of its
  // last less the gaps between them: no cell of it can do better.
  bool Hopeless(int64_t least_cost, int64_t diagonal) const {
    return least_cost + weights_.ShiftCost(sweep_.shift - diagonal) >
           sweep_.bound;
  }
  bool BottomIsHopeless(int64_t t) const {
    return Hopeless(tiles_[t].end_cost - tiles_[t].insertion,
                    t * side_ - rows_done_);
  }

  void Narrow(int64_t reached) {
    for (; last_ > reached; --last_) {
      tiles_[last_].gain = 0;
      std::fill(steps_.begin() + last_ * side_, steps_.begin() + EndOf(last_),
                0);
    }
    last_ = live_ = reached;
    while (live_ > first_ && BottomIsHopeless(live_)) --live_;
    while (first_ < live_ && BottomIsHopeless(first_)) {
      gain_ += tiles_[first_++].gain;
    }
    dead_ = BottomIsHopeless(first_);
  }

  const WeightedLetters& letters_;
  const Weights& weights_;
  const WeightedSweep& sweep_;
  RunContext& ctx_;
  const int64_t side_;
  std::array<std::vector<uint32_t>, 2> reversed_;
  absl::Span<const uint32_t> rows_;
  absl::Span<const uint32_t> columns_;
  std::unique_ptr<GainStripe> stripe_;

  std::vector<int64_t> steps_;  // The differences of gain along the latest row.
  std::vector<Tile> tiles_;
  // The latest row runs through tiles `first_` to `last_`, and is level beyond.
  // No path of interest crosses it after tile `live_`.
  int64_t first_ = 0;
  int64_t live_ = 0;
  int64_t last_ = 0;
  int64_t gain_ = 0;  // Where it starts.
  int64_t deletion_ = 0;
  int64_t rows_done_ = 0;
  bool dead_ = false;
};

}  // namespace

int64_t FirstSteps(const WeightedLetters& letters,
                   absl::Span<const uint32_t> columns,
                   std::vector<int64_t> start, std::vector<int64_t>& steps) {
  // Allowing moves both ways along the row brings the differences into range.
  std::vector<int64_t> gains = std::move(start);
  int64_t inserted = 0;
  gains[0] = -gains[0];
  for (size_t j = 1; j < gains.size(); ++j) {
    inserted += letters.Insertion(columns[j - 1]);
    gains[j] = std::max(gains[j - 1], inserted - gains[j]);
  }
  steps.assign(columns.size(), 0);
  for (size_t j = gains.size() - 1; j > 0; --j) {
    gains[j - 1] =
        std::max(gains[j - 1], gains[j] - letters.weights().steepest());
    steps[j - 1] = gains[j] - gains[j - 1];
  }
  return gains[0];
}

absl::StatusOr<std::vector<CostRow>> SweepRows(const WeightedLetters& letters,
                                               const WeightedSweep& sweep,
                                               absl::Span<const int64_t> stops,
                                               RunContext& ctx) {
  TileSweeper sweeper(letters, sweep, ctx);
  RunContext::Stage stage(
      &ctx, WeightedSweepNanoseconds(stops.back(), sweep.band.width(), ctx));
  std::vector<CostRow> rows;
  for (const int64_t stop : stops) {
    while (sweeper.rows_done() < stop && !sweeper.dead()) {
      const int64_t count = std::min(ctx.tuning().weighted.tile_letters,
                                     stop - sweeper.rows_done());
      sweeper.Advance(count);
      RETURN_IF_ERROR(stage.Advance(static_cast<double>(count) /
                                    static_cast<double>(stops.back())));
    }
    rows.push_back(sweeper.Row());
  }
  return rows;
}

absl::StatusOr<CostRow> SweepToEnd(const WeightedLetters& letters,
                                   const WeightedSweep& sweep,
                                   RunContext& ctx) {
  ASSIGN_OR_RETURN(std::vector<CostRow> rows,
                   SweepRows(letters, sweep, {sweep.box.rows()}, ctx));
  return std::move(rows[0]);
}

std::optional<Meeting> Meet(const CostRow& a, const CostRow& b, int64_t bound) {
  Meeting best{0, bound + 1};
  for (int64_t column = std::max(a.first, b.first);
       column < std::min(a.end(), b.end()); ++column) {
    const int64_t cost = a.At(column) + b.At(column);
    if (cost < best.cost) best = {column, cost};
  }
  return best.cost <= bound ? std::optional(best) : std::nullopt;
}

double WeightedSweepNanoseconds(int64_t rows, int64_t width,
                                const RunContext& ctx) {
  return static_cast<double>(rows) *
         static_cast<double>(width + 2 * ctx.tuning().weighted.tile_letters) *
         ctx.tuning().ns.weighted_cell;
}

}  // namespace stemma
