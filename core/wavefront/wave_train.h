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
  // Under costs by letter: the diagonals and rows that substitutions reach.
  using Arrivals = std::vector<std::pair<int64_t, int64_t>>;

  // What it takes to undo later steps.
  struct Checkpoint {
    int64_t cost = 0;
    int64_t furthest = 0;
    std::vector<Wave> waves;  // The newest first.
    std::vector<Arrivals> arrivals;
  };

  // The pointers must outlive this.
  WaveTrain(PairText* text, const Box& box, bool backward,
            const EditCosts& costs, RunContext* ctx);

  // Starts at cost 0. Diagonals that cannot reach the far corner within `bound`
  // are dropped. The last `kept` waves stay, and at least those of one edit.
  void Restart(int64_t bound, int64_t kept = 0);
  void LowerBound(int64_t bound) { bound_ = std::min(bound_, bound); }
  // Adds `count` waves, or fewer, and returns how many. Requires: the bound
  // allows them.
  int64_t Advance(int64_t count = 1);

  // These require cost() to be at least that of the dearest edit.
  Checkpoint Save() const;
  void Restore(Checkpoint checkpoint);

  int64_t cost() const { return cost_; }
  int64_t furthest() const { return furthest_; }
  // Requires: a cost that is kept. A negative one reaches nothing.
  const Wave& WaveOf(int64_t cost) const { return waves_[SlotOf(cost)]; }
  // Of the mismatch at a row of a diagonal; gaps() if there is no cheaper one.
  int64_t SubstitutionCost(int64_t row, int64_t diagonal);

  const Extender& extender() const { return extender_; }
  int64_t cells() const { return cells_; }
  // Adds the work since the last call to the context's counters, and returns
  // any error of reading.
  absl::Status Report();

 private:
  size_t SlotOf(int64_t cost) const {
    return static_cast<size_t>(cost) & (waves_.size() - 1);
  }
  int64_t LastRow(int64_t diagonal) const {
    return std::min(size_.from, size_.to - diagonal);
  }
  template <bool kByLetter>
  void Fill(int64_t cost, Band band);
  // Makes room for the wave of `cost`, and returns its band.
  Band Begin(int64_t cost);
  void KeepAtLeast(int64_t waves);
  void Substitute(int64_t cost, int64_t row, int64_t diagonal);

  RunContext& ctx_;
  const EditCosts costs_;
  const Cell size_;
  // A band moves by no more than this in the time of one edit.
  const int64_t margin_;
  Extender extender_;
  int64_t bound_ = 0;
  int64_t cost_ = 0;
  int64_t furthest_ = 0;  // No wave has passed this row.
  // Both by cost, modulo their number.
  std::vector<Wave> waves_;
  std::vector<Arrivals> arrivals_;
  int64_t cells_ = 0;
  int64_t reported_cells_ = 0;
};

}  // namespace stemma
