#include "core/weighted/phrase_sweep.h"

#include <algorithm>
#include <numeric>

#include "core/base/status.h"

namespace stemma {
namespace {

// The part of the sweep's band that a path from its first row can still reach.
Band LiveBand(const WeightedSweep& sweep, const Weights& weights) {
  const int64_t insertion = weights.least_insertion();
  const int64_t deletion = weights.least_deletion();
  int64_t right = INT64_MIN / 2;
  int64_t left = INT64_MIN / 2;
  for (int64_t j = 0; j < std::ssize(sweep.start); ++j) {
    right = std::max(right, (j - sweep.shift) * insertion - sweep.start[j]);
    left = std::max(left, (sweep.shift - j) * deletion - sweep.start[j]);
  }
  const int64_t both = insertion + deletion;
  return {
      std::max(sweep.band.low, sweep.shift - (sweep.bound + left) / both),
      std::min(sweep.band.high, sweep.shift + (sweep.bound + right) / both)};
}

// Crosses a tile as if it gained nothing: each cell of its far borders takes
// the better of the one opposite and the corner beside it.
void PassOver(absl::Span<int64_t> top, absl::Span<int64_t> side) {
  const int64_t common =
      std::min(std::accumulate(top.begin(), top.end(), int64_t{0}),
               std::accumulate(side.begin(), side.end(), int64_t{0}));
  for (const absl::Span<int64_t> steps : {top, side}) {
    int64_t left = common;
    for (size_t i = 0; left > 0; ++i) {
      const int64_t taken = std::min(left, steps[i]);
      steps[i] -= taken;
      left -= taken;
    }
  }
}

}  // namespace

absl::StatusOr<CostRow> PhraseSweeper::Sweep(const WeightedLetters& letters,
                                             const WeightedSweep& sweep) {
  const Box box = letters.whole();
  const Band band = LiveBand(sweep, letters.weights());
  if (std::min({band.width(), 2 * box.rows(), box.columns()}) <
          LeastWidth(*ctx_) ||
      waited_++ < pause_) {
    return SweepToEnd(letters, sweep, *ctx_);
  }
  if (matrices_.Trim()) rents_.clear();
  const int64_t known = matrices_.phrases();
  const PhraseTile whole = matrices_.Parse(letters, box);
  // Even a single new letter makes about this many phrases.
  constexpr int64_t kPhrasesPerEdit = 32;
  const bool repeats = (matrices_.phrases() - known) / kPhrasesPerEdit <=
                       box.size() / ctx_->tuning().weighted.pushed_letters;
  waited_ = 0;
  pause_ = repeats ? 0 : pause_ + pause_ / 2 + 1;
  if (!repeats) return SweepToEnd(letters, sweep, *ctx_);

  Table table{letters, band, GainStripe::Make(&letters, ctx_->form())};
  table.side.resize(box.rows());
  int64_t cost = -FirstSteps(letters, letters.to, sweep.start, table.top);
  RETURN_IF_ERROR(Cross(whole, table));
  for (const uint32_t letter : letters.from) cost += letters.Deletion(letter);
  CostRow row{0, {cost}};
  row.costs.reserve(box.columns() + 1);
  for (int64_t j = 0; j < box.columns(); ++j) {
    row.costs.push_back(cost +=
                        letters.Insertion(letters.to[j]) - table.top[j]);
  }
  return row;
}

absl::Status PhraseSweeper::Cross(const PhraseTile& tile, Table& table) {
  const Box box = tile.box();
  if (box.end.to - box.begin.from <= table.band.low ||
      box.begin.to - box.end.from >= table.band.high) {
    PassOver(absl::MakeSpan(table.top).subspan(box.begin.to, box.columns()),
             absl::MakeSpan(table.side).subspan(box.begin.from, box.rows()));
    return absl::OkStatus();
  }
  const int64_t least = ctx_->tuning().weighted.pushed_letters;
  const bool small = std::min(box.rows(), box.columns()) < (least + 1) / 2 ||
                     std::max(box.rows(), box.columns()) <= least;
  // A thin tile can reach far out of the band, and is then split all the same.
  if (small && box.size() <= 2 * (least + table.band.width())) {
    SweepTile(box, table);
    return ctx_->Tick();
  }
  if (const SharedMatrix matrix = small ? nullptr : matrices_.Find(tile)) {
    PushTile(box, *matrix, table);
    return ctx_->Tick();
  }
  const double before_ns = crossing_ns_;
  const auto [first, second] = matrices_.Halve(tile);
  RETURN_IF_ERROR(Cross(first, table));
  RETURN_IF_ERROR(Cross(second, table));
  if (small) return absl::OkStatus();
  return BuildIfPaid(
      tile, crossing_ns_ - before_ns - PushNanoseconds(box.size(), *ctx_),
      table);
}

absl::Status PhraseSweeper::BuildIfPaid(const PhraseTile& tile,
                                        double saving_ns, const Table& table) {
  if (saving_ns <= 0) return absl::OkStatus();
  const auto [found, is_new] = rents_.try_emplace(tile.name());
  // A tile that is seen once may never come again.
  if (is_new) return absl::OkStatus();
  Rent& rent = found->second;
  rent.paid_ns += saving_ns;
  if (rent.paid_ns < rent.next_look_ns) return absl::OkStatus();
  rent.next_look_ns = 1.25 * rent.paid_ns;
  // Tiles share their parts, so each may borrow from what the others have paid.
  constexpr double kCredit = 8;
  const double budget_ns =
      std::min(kCredit * rent.paid_ns, crossing_ns_ - building_ns_);
  const double build_ns = matrices_.BoundaryNanoseconds(tile, budget_ns);
  if (build_ns >= budget_ns) return absl::OkStatus();
  building_ns_ += build_ns;
  rent = {};
  ctx_->Count(&MatrixWork::matrices_built);
  return matrices_.Boundary(table.letters, tile).status();
}

void PhraseSweeper::SweepTile(const Box& box, Table& table) {
  const int64_t step = ctx_->tuning().weighted.tile_letters;
  const auto rows = absl::MakeSpan(table.letters.from).first(box.end.from);
  const auto columns = absl::MakeSpan(table.letters.to).first(box.end.to);
  int64_t cells = 0;
  for (int64_t i = box.begin.from; i < box.end.from; i += step) {
    table.stripe->Start(rows.subspan(i, step));
    table.stripe->SetSide(&table.side[i]);
    for (int64_t j = box.begin.to; j < box.end.to; j += step) {
      table.stripe->Cross(columns.subspan(j, step), &table.top[j]);
    }
    table.stripe->GetSide(&table.side[i]);
    cells += step * (box.columns() + step / 2);
  }
  ctx_->Count(&TableWork::weighted_cells, cells);
  crossing_ns_ += static_cast<double>(cells) * ctx_->tuning().ns.weighted_cell;
}

void PhraseSweeper::PushTile(const Box& box, const MongeMatrix& matrix,
                             Table& table) {
  // Negated gains, from the bottom left corner on.
  std::vector<int64_t> values(box.size() + 1);
  auto value = values.begin();
  for (int64_t i = box.end.from; i-- > box.begin.from; ++value) {
    value[1] = value[0] + table.side[i];
  }
  for (int64_t j = box.begin.to; j < box.end.to; ++j, ++value) {
    value[1] = value[0] - table.top[j];
  }
  values = Push(values, matrix, *ctx_);
  value = values.begin();
  for (int64_t j = box.begin.to; j < box.end.to; ++j, ++value) {
    table.top[j] = value[0] - value[1];
  }
  for (int64_t i = box.end.from; i-- > box.begin.from; ++value) {
    table.side[i] = value[1] - value[0];
  }
  ctx_->Count(&MatrixWork::matrices_used);
  crossing_ns_ += PushNanoseconds(box.size(), *ctx_);
}

}  // namespace stemma
