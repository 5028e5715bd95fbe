#include "core/tracking/band_costs.h"

#include <algorithm>
#include <numeric>

namespace stemma {

std::optional<BandCosts> BandCosts::Of(const DistanceOptions& options) {
  const Weights& weights = WeightsOf(options);
  if (!weights.matches_are_free()) return std::nullopt;
  const size_t kinds = weights.kinds();
  const size_t first = weights.closed() ? 1 : 0;
  if (first >= kinds) return std::nullopt;
  const int64_t match = weights.least_insertion() + weights.least_deletion();
  BandCosts costs;
  costs.weights_ = &weights;
  costs.unit_ = match;
  for (size_t from = first; from < kinds; ++from) {
    if (weights.KeepingGain(from) != match) return std::nullopt;
    for (size_t to = first; to < kinds; ++to) {
      costs.unit_ = std::gcd(costs.unit_, weights.Gain(from, to));
    }
    if (match / costs.unit_ > kMaxLaneSeaweeds) return std::nullopt;
  }
  costs.per_lane_ = match / costs.unit_;
  costs.mismatches_.resize(kinds * kinds);
  for (size_t from = first; from < kinds; ++from) {
    for (size_t to = first; to < kinds; ++to) {
      costs.mismatches_[to * kinds + from] =
          static_cast<uint8_t>(weights.Gain(from, to) / costs.unit_);
    }
  }
  return costs;
}

Band BandCosts::Needed(int64_t shift, int64_t bound) const {
  // One more, since a path can enter a cell without reaching its diagonal.
  const int64_t slack =
      std::max<int64_t>(0, bound - Distance(shift, 0)) / (per_lane_ * unit_) +
      1;
  return {std::min<int64_t>(0, shift) - slack,
          std::max<int64_t>(0, shift) + slack};
}

double BandCosts::CellFactor() const {
  return static_cast<double>(CombHalves(per_lane_, weights_->kinds())) / 2;
}

CellGains BandCosts::GainsFor(const Letters& letters,
                              std::vector<uint16_t>& kinds) const {
  if (weights_->kinds() > 1) {
    kinds.resize(letters.alphabet);
    for (uint32_t letter = 0; letter < letters.alphabet; ++letter) {
      kinds[letter] = weights_->KindOf(letters.Original(letter));
    }
  }
  return {per_lane_, weights_->kinds(), mismatches_, kinds};
}

}  // namespace stemma
