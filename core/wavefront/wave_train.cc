#include "core/wavefront/wave_train.h"

#include <algorithm>
#include <bit>

namespace stemma {

void Wave::Reset(const Band& band, int64_t margin) {
  band_ = band;
  first_ = band.low - margin;
  const int64_t width = std::max<int64_t>(0, band.width());
  if (std::ssize(rows_) < width + 2 * margin) {
    rows_.resize(2 * (width + margin) + 16);
  }
  std::fill_n(rows_.begin(), margin, kUnreached);
  std::fill_n(rows_.begin() + margin + width, margin, kUnreached);
}

WaveTrain::WaveTrain(PairText* text, const Box& box, bool backward,
                     const EditCosts& costs, RunContext* ctx)
    : ctx_(*ctx),
      costs_(costs),
      size_(box.end - box.begin),
      margin_(costs.dearest() / std::min(costs.insertion, costs.deletion) + 2),
      extender_(text, box, backward, ctx) {}

void WaveTrain::Restart(int64_t bound, int64_t kept) {
  bound_ = bound;
  cost_ = 0;
  waves_.resize(std::bit_ceil<size_t>(kept + costs_.dearest() + 1));
  for (Wave& wave : waves_) wave.Reset({0, -1}, margin_);
  if (costs_.by_letter()) arrivals_.assign(waves_.size(), {});
  Wave& wave = waves_[0];
  wave.Reset({0, 0}, margin_);
  furthest_ = LastRow(0) > 0 ? extender_.Extend({}, LastRow(0)) : 0;
  *wave.Find(0) = furthest_;
  if (costs_.by_letter()) Substitute(0, furthest_, 0);
}

Band WaveTrain::Begin(int64_t cost) {
  const int64_t left = bound_ - cost;
  const int64_t shift = size_.to - size_.from;
  const Band band{std::max({-cost / costs_.deletion,
                            shift - left / costs_.insertion, -size_.from}),
                  std::min({cost / costs_.insertion,
                            shift + left / costs_.deletion, size_.to})};
  Wave& wave = waves_[SlotOf(cost)];
  wave.Reset(band, margin_);
  if (band.width() > 0) {
    cells_ += band.width();
    extender_.BeginWave(band.width());
  }
  if (!costs_.by_letter()) return band;
  std::fill_n(wave.Find(band.low), band.width(), Wave::kUnreached);
  for (const auto& [diagonal, row] : arrivals_[SlotOf(cost)]) {
    if (diagonal < band.low || diagonal > band.high) continue;
    *wave.Find(diagonal) = std::max(*wave.Find(diagonal), row);
  }
  arrivals_[SlotOf(cost)].clear();
  return band;
}

// The cells of one wave read text in as many places as there have been edits,
// and the next wave reads on from there. So several waves are filled together,
// a few diagonals at a time, while that text is in the processor's cache.
int64_t WaveTrain::Advance(int64_t count) {
  constexpr int64_t kMostWaves = 48;
  if (costs_.by_letter()) {
    ++cost_;
    Fill<true>(cost_, Begin(cost_));
    return 1;
  }
  if (count == 1 || cost_ < costs_.dearest()) {
    ++cost_;
    Fill<false>(cost_, Begin(cost_));
    return 1;
  }
  count = std::min(count, kMostWaves);
  KeepAtLeast(count + costs_.dearest() + 1);
  Band all = Begin(cost_ + 1);
  for (int64_t step = 2; step <= count; ++step) {
    const Band band = Begin(cost_ + step);
    all = {std::min(all.low, band.low), std::max(all.high, band.high)};
  }
  const int64_t width = ctx_.tuning().wavefront.tile_diagonals;
  for (int64_t low = all.low; low <= all.high + count; low += width) {
    // A cell needs the next diagonal of earlier waves, so the tile leans.
    for (int64_t step = 1; step <= count; ++step) {
      const Band& band = WaveOf(cost_ + step).band();
      Fill<false>(cost_ + step, {std::max(band.low, low - step),
                                 std::min(band.high, low - step + width - 1)});
    }
  }
  cost_ += count;
  return count;
}

void WaveTrain::KeepAtLeast(int64_t waves) {
  if (std::ssize(waves_) >= waves) return;
  Checkpoint now = Save();
  waves_.resize(std::bit_ceil<size_t>(waves));
  Restore(std::move(now));
}

WaveTrain::Checkpoint WaveTrain::Save() const {
  Checkpoint checkpoint{cost_, furthest_, {}, arrivals_};
  for (int64_t age = 0; age <= costs_.dearest(); ++age) {
    checkpoint.waves.push_back(WaveOf(cost_ - age));
  }
  return checkpoint;
}

void WaveTrain::Restore(Checkpoint checkpoint) {
  cost_ = checkpoint.cost;
  furthest_ = checkpoint.furthest;
  arrivals_ = std::move(checkpoint.arrivals);
  for (int64_t age = 0; age <= costs_.dearest(); ++age) {
    waves_[SlotOf(cost_ - age)] = std::move(checkpoint.waves[age]);
  }
}

template <bool kByLetter>
void WaveTrain::Fill(int64_t cost, Band band) {
  if (band.width() <= 0) return;
  const auto earlier = [&](int64_t by, int64_t diagonal) {
    return waves_[SlotOf(cost - by)].Find(diagonal);
  };
  int64_t* now = earlier(0, band.low);
  const int64_t* kept = earlier(1, band.low);
  const int64_t* inserted = earlier(costs_.insertion, band.low - 1);
  const int64_t* deleted = earlier(costs_.deletion, band.low + 1);
  const int64_t* substituted =
      kByLetter ? now : earlier(costs_.substitution, band.low);
  // Copies, so that the compiler need not reload them after each store.
  const Cell size = size_;
  int64_t furthest = furthest_;
  const Extender::FlatView flat = extender_.View();
  const Cell clear{std::min(flat.ready.from, size.from - 8),
                   std::min(flat.ready.to, size.to - 8)};
  for (int64_t k = 0; k < band.width(); ++k) {
    const int64_t diagonal = band.low + k;
    int64_t row =
        std::max(std::max(substituted[k], deleted[k]) + 1, inserted[k]);
    // A row that is kept ends at a mismatch, so it needs no case of its own.
    const int64_t start = std::max(row, kept[k]);
    if (!kByLetter && start >= 0 && start < clear.from &&
        start + diagonal < clear.to) {
      const uint64_t difference = flat.Difference({start, start + diagonal});
      if (difference != 0) [[likely]] {
        now[k] = start + std::countr_zero(difference) / 8;
        furthest = std::max(furthest, now[k]);
        continue;
      }
    }
    const int64_t last = std::min(size.from, size.to - diagonal);
    row = std::min(row, last);
    if (row <= std::max<int64_t>(kept[k], -1)) {
      now[k] = kept[k];
      continue;
    }
    if (row < last) row += extender_.Extend({row, row + diagonal}, last - row);
    now[k] = row;
    furthest = std::max(furthest, row);
    if constexpr (kByLetter) Substitute(cost, row, diagonal);
  }
  furthest_ = furthest;
}

int64_t WaveTrain::SubstitutionCost(int64_t row, int64_t diagonal) {
  if (row < 0 || row >= LastRow(diagonal)) return costs_.gaps();
  if (!costs_.by_letter()) return costs_.substitution;
  const Weights& weights = *costs_.weights;
  const auto [old_letter, new_letter] =
      extender_.LettersAt({row, row + diagonal});
  return std::clamp<int64_t>(weights.Substitution(weights.KindOf(old_letter),
                                                  weights.KindOf(new_letter)),
                             1, costs_.gaps());
}

void WaveTrain::Substitute(int64_t cost, int64_t row, int64_t diagonal) {
  const int64_t price = SubstitutionCost(row, diagonal);
  if (price == costs_.gaps()) return;
  arrivals_[SlotOf(cost + price)].emplace_back(diagonal, row);
}

absl::Status WaveTrain::Report() {
  ctx_.Count(&TableWork::wavefront_cells,
             cells_ - std::exchange(reported_cells_, cells_));
  extender_.Report();
  return extender_.status();
}

}  // namespace stemma
