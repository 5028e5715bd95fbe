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
  state_.cost = 0;
  state_.waves.resize(std::bit_ceil<size_t>(kept + costs_.dearest() + 1));
  for (Wave& wave : state_.waves) wave.Reset({0, -1}, margin_);
  if (costs_.by_letter()) state_.substituted.assign(state_.waves.size(), {});
  Wave& wave = state_.waves[0];
  wave.Reset({0, 0}, margin_);
  state_.furthest = LastRow(0) > 0 ? extender_.Extend({}, LastRow(0)) : 0;
  *wave.Find(0) = state_.furthest;
  if (costs_.by_letter()) Substitute(state_.furthest, 0);
}

void WaveTrain::Step() {
  const int64_t cost = ++state_.cost;
  const int64_t left = bound_ - cost;
  const int64_t shift = size_.to - size_.from;
  const Band band{std::max({-cost / costs_.deletion,
                            shift - left / costs_.insertion, -size_.from}),
                  std::min({cost / costs_.insertion,
                            shift + left / costs_.deletion, size_.to})};
  Wave& wave = state_.waves[SlotOf(cost)];
  wave.Reset(band, margin_);
  if (band.width() > 0) {
    cells_ += band.width();
    extender_.BeginWave(band.width());
  }
  if (costs_.by_letter()) {
    Fill<true>(wave);
  } else {
    Fill<false>(wave);
  }
}

template <bool kByLetter>
void WaveTrain::Fill(Wave& wave) {
  const Band band = wave.band();
  if constexpr (kByLetter) {
    auto& arrivals = state_.substituted[SlotOf(state_.cost)];
    std::fill_n(wave.Find(band.low), band.width(), Wave::kUnreached);
    for (const auto& [diagonal, row] : arrivals) {
      if (diagonal < band.low || diagonal > band.high) continue;
      *wave.Find(diagonal) = std::max(*wave.Find(diagonal), row);
    }
    arrivals.clear();
  }
  if (band.width() <= 0) return;
  const auto earlier = [&](int64_t by, int64_t diagonal) {
    return state_.waves[SlotOf(state_.cost - by)].Find(diagonal);
  };
  int64_t* now = wave.Find(band.low);
  const int64_t* kept = earlier(1, band.low);
  const int64_t* inserted = earlier(costs_.insertion, band.low - 1);
  const int64_t* deleted = earlier(costs_.deletion, band.low + 1);
  const int64_t* substituted =
      kByLetter ? now : earlier(costs_.substitution, band.low);
  // Copies, so that the compiler need not reload them after each store.
  const Cell size = size_;
  int64_t furthest = state_.furthest;
  for (int64_t k = 0; k < band.width(); ++k) {
    const int64_t diagonal = band.low + k;
    const int64_t last = std::min(size.from, size.to - diagonal);
    int64_t row = std::min(
        last, std::max(std::max(substituted[k], deleted[k]) + 1, inserted[k]));
    if (row <= std::max<int64_t>(kept[k], -1)) {
      now[k] = kept[k];
      continue;
    }
    if (row < last) row += extender_.Extend({row, row + diagonal}, last - row);
    now[k] = row;
    furthest = std::max(furthest, row);
    if constexpr (kByLetter) Substitute(row, diagonal);
  }
  state_.furthest = furthest;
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

void WaveTrain::Substitute(int64_t row, int64_t diagonal) {
  const int64_t cost = SubstitutionCost(row, diagonal);
  if (cost == costs_.gaps()) return;
  state_.substituted[SlotOf(state_.cost + cost)].emplace_back(diagonal, row);
}

absl::Status WaveTrain::Report() {
  ctx_.Count(&TableWork::wavefront_cells,
             cells_ - std::exchange(reported_cells_, cells_));
  extender_.Report();
  return extender_.status();
}

}  // namespace stemma
