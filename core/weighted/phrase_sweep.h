// A sweep for a wide band of text that repeats. Around an edit a plain sweep
// fills k by k cells. This one splits the table into tiles of phrases, and
// takes their borders across those that recur by one push each, so that an edit
// costs O(k log k) pushed entries (Gorbachev and Kociumaka, §7.1).
//
// A tile's matrix is built once crossing it without has cost as much. So at
// most half the time goes to building.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/weighted/gain_stripe.h"
#include "core/weighted/phrase_matrices.h"
#include "core/weighted/weighted_sweep.h"

namespace stemma {

// Not thread-safe.
class PhraseSweeper {
 public:
  // `ctx` must outlive this.
  explicit PhraseSweeper(RunContext* ctx) : ctx_(ctx), matrices_(ctx) {}

  // In a narrower band, pushes do not beat the plain sweep.
  static int64_t LeastWidth(const RunContext& ctx) {
    return 8 * ctx.tuning().weighted.pushed_letters;
  }

  // As SweepToEnd, which it calls if the band is narrow or the text is new.
  // Requires: a forward sweep of the whole of `letters`.
  absl::StatusOr<CostRow> Sweep(const WeightedLetters& letters,
                                const WeightedSweep& sweep);

 private:
  // The table being crossed, and the differences of gain along the border
  // between the tiles that are done and the rest.
  struct Table {
    const WeightedLetters& letters;
    Band band;
    std::unique_ptr<GainStripe> stripe;
    std::vector<int64_t> top;   // For each column.
    std::vector<int64_t> side;  // For each row.
  };

  // The time that a tile's matrix would have saved so far.
  struct Rent {
    double paid_ns = 0;
    double next_look_ns = 0;
  };

  absl::Status Cross(const PhraseTile& tile, Table& table);
  absl::Status BuildIfPaid(const PhraseTile& tile, double saving_ns,
                           const Table& table);
  void SweepTile(const Box& box, Table& table);
  void PushTile(const Box& box, const MongeMatrix& matrix, Table& table);

  RunContext* ctx_;
  PhraseMatrices matrices_;
  absl::flat_hash_map<uint64_t, Rent> rents_;
  double crossing_ns_ = 0;
  double building_ns_ = 0;
  // While text does not repeat, ever more sweeps pass between two parses.
  int64_t pause_ = 0;
  int64_t waited_ = 0;
};

}  // namespace stemma
