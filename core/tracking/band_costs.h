// All that a band tree needs to know of a cost model. Its rows are the letters
// of a pair's second text, which is the one that is edited most.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/letters.h"
#include "core/model/run_context.h"
#include "core/model/weights.h"
#include "core/monge/comb_band.h"

namespace stemma {

class BandCosts {
 public:
  // Nothing unless matches are free, all insertions cost the same, so do all
  // deletions, and the two together are at most kMaxLaneSeaweeds times the
  // common divisor of all gains. The weights of `options` must outlive the
  // result. Cost: quadratic in the letters that they list.
  static std::optional<BandCosts> Of(const DistanceOptions& options);

  // The seaweeds in each lane, and in all the lanes beside a band's diagonals.
  int64_t per_lane() const { return per_lane_; }
  int64_t Seaweeds(const Band& band) const {
    return (band.width() + 1) * per_lane_;
  }

  // The cost of reaching diagonal `shift`, if `crossing` seaweeds pass between
  // there and the start.
  int64_t Distance(int64_t shift, int64_t crossing) const {
    return weights_->ShiftCost(-shift) + crossing * unit_;
  }
  // A path to diagonal `shift` that leaves this band costs more than `bound`.
  Band Needed(int64_t shift, int64_t bound) const;
  // About how many edits make up a distance.
  int64_t Edits(int64_t distance) const {
    return distance / weights_->least_gap();
  }
  // The time of combing a cell, as a multiple of that under Levenshtein costs.
  double CellFactor() const;

  // The result points into this, and into `kinds`, which it fills.
  CellGains GainsFor(const Letters& letters,
                     std::vector<uint16_t>& kinds) const;

 private:
  const Weights* weights_ = nullptr;
  int64_t unit_ = 1;  // The cost of one seaweed.
  int64_t per_lane_ = 1;
  std::vector<uint8_t> mismatches_;
};

}  // namespace stemma
