#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/wavefront/edit_costs.h"
#include "core/wavefront/extender.h"

namespace stemma {

// For each diagonal of a band, the furthest row that some cost reaches.
class Wave {
 public:
  // Negative, even after a few lengths are added.
  static constexpr int64_t kUnreached = INT64_MIN / 4;

  // Leaves the band's rows arbitrary. `margin` diagonals on either side of it
  // can be read too, and are unreached.
  void Reset(const Band& band, int64_t margin);

  const Band& band() const { return band_; }
  int64_t* Find(int64_t diagonal) { return &rows_[diagonal - first_]; }
  int64_t operator[](int64_t diagonal) const {
    return band_.low <= diagonal && diagonal <= band_.high
               ? rows_[diagonal - first_]
               : kUnreached;
  }

 private:
  Band band_;
  int64_t first_ = 0;
  std::vector<int64_t> rows_;
};

// The waves from one corner of a box, for each cost in turn. Rows and diagonals
// count from that corner.
class WaveTrain {
 public:
  // All that changes from step to step, so that a copy can undo steps.
  struct State {
    int64_t cost = 0;
    int64_t furthest = 0;     // No wave has passed this row.
    std::vector<Wave> waves;  // By cost, modulo their number.
    // Under costs by letter: the diagonals and rows that substitutions reach,
    // by cost in the same way.
    std::vector<std::vector<std::pair<int64_t, int64_t>>> substituted;
  };

  // The pointers must outlive this.
  WaveTrain(PairText* text, const Box& box, bool backward,
            const EditCosts& costs, RunContext* ctx);

  // Starts at cost 0. Diagonals that cannot reach the far corner within `bound`
  // are dropped. The last `kept` waves stay, and at least those of one edit.
  void Restart(int64_t bound, int64_t kept = 0);
  void LowerBound(int64_t bound) { bound_ = std::min(bound_, bound); }
  // Requires: cost() is below the bound.
  void Step();

  int64_t cost() const { return state_.cost; }
  int64_t furthest() const { return state_.furthest; }
  // Requires: a cost that is kept. A negative one reaches nothing.
  const Wave& WaveOf(int64_t cost) const { return state_.waves[SlotOf(cost)]; }
  // Of the mismatch at a row of a diagonal; gaps() if there is no cheaper one.
  int64_t SubstitutionCost(int64_t row, int64_t diagonal);

  State& state() { return state_; }
  Extender& extender() { return extender_; }
  const Extender& extender() const { return extender_; }
  int64_t cells() const { return cells_; }
  // Adds the work since the last call to the context's counters, and returns
  // any error of reading.
  absl::Status Report();

 private:
  size_t SlotOf(int64_t cost) const {
    return static_cast<size_t>(cost) & (state_.waves.size() - 1);
  }
  int64_t LastRow(int64_t diagonal) const {
    return std::min(size_.from, size_.to - diagonal);
  }
  template <bool kByLetter>
  void Fill(Wave& wave);
  void Substitute(int64_t row, int64_t diagonal);

  RunContext& ctx_;
  const EditCosts costs_;
  const Cell size_;
  // A band moves by no more than this in the time of one edit.
  const int64_t margin_;
  Extender extender_;
  int64_t bound_ = 0;
  State state_;
  int64_t cells_ = 0;
  int64_t reported_cells_ = 0;
};

}  // namespace stemma
