#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/model/box.h"
#include "core/model/letters.h"
#include "core/model/run_context.h"
#include "core/unit/mask_table.h"
#include "core/unit/row.h"

namespace stemma {

// The letters along the two sides of a box.
struct Table {
  absl::Span<const uint32_t> rows;
  absl::Span<const uint32_t> columns;
  uint32_t alphabet = 0;

  Box box() const { return {{}, {std::ssize(rows), std::ssize(columns)}}; }
};

// Whether TableOf puts `to` along the rows, which take the longer text. Beside
// a long insertion most tiles can be skipped, except along a thin line that
// starts at each edit. This way round, the line crosses a stripe in few
// columns.
inline bool Transposed(const Box& box) { return box.shift() > 0; }

Table TableOf(const Letters& letters, const Box& box);

// Moves a row down a table with the vector kernel, or, reading both texts in
// reverse, up from its end. Rows, columns and diagonals count from the corner
// where it starts.
//
// Every value is an upper bound on its cell, and is exact if an optimal path to
// the cell keeps within the bands given so far.
class Sweeper {
 public:
  // The texts must outlive the sweeper.
  Sweeper(const Table& table, bool backward, RunContext* ctx, Row top = {});

  const Front& front() const { return front_; }
  int64_t rows_done() const { return front_.rows_done; }

  // The most rows, up to `rows`, that waste no part of a stripe.
  int64_t WholeStripes(int64_t rows) const;

  // Cost: O(rows * (1 + band width / stripe height)), less the tiles skipped.
  void Advance(int64_t rows, const Band& band);

 private:
  const Kernel& ChooseKernel(int64_t rows) const;
  void AdvanceStripe(const Kernel& kernel, int64_t rows, const Band& band);
  // Runs the kernel on words [first, first + count) of the row.
  void Compute(const Kernel& kernel, int64_t first, int64_t count);
  // Copies letters from position `first` of a side to `buffer_`, with blanks
  // outside it.
  void Fetch(absl::Span<const uint32_t> side, int64_t first, int64_t count);

  RunContext* ctx_;
  const KernelSet& kernels_;
  const Table table_;
  const bool backward_;
  MaskTable masks_;
  std::vector<uint32_t> buffer_;
  Stripe stripe_{};
  Front front_;
  // The mean run of columns that the last stripe computed, less its height.
  int64_t busy_columns_ = 0;
};

}  // namespace stemma
