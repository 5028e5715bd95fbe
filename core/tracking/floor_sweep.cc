#include "core/tracking/floor_sweep.h"

#include <algorithm>
#include <bit>

#include "core/unit/row.h"

namespace stemma {
namespace {

// The differences along a line of the slope, rounded down. They repeat in
// every word.
Deltas SlopeDeltas(int64_t slope) {
  const auto at = [&](int64_t column) {
    return (slope + kSlopeParts) * column / kSlopeParts - column;
  };
  Deltas word{0, 0};
  for (int64_t column = 0; column < 64; ++column) {
    const int64_t step = at(column + 1) - at(column);
    if (step != 0) (step > 0 ? word.plus : word.minus) |= uint64_t{1} << column;
  }
  return word;
}

// The kernel finds a column's matches through a table of masks. Each letter of
// the stripe has an entry, and so has each column with a forbidden match.
class FloorSweeper {
 public:
  FloorSweeper(const FloorQuery& query, RunContext& ctx)
      : query_(query), ctx_(ctx), entry_of_letter_(query.alphabet) {
    // Starting further right costs the slope, which its rebate then returns.
    row_.words.assign((query.columns.size() + 63) / 64,
                      SlopeDeltas(query.slope));
  }

  // Returns the rows that were swept.
  int64_t SweepRows() {
    const KernelSet& kernels = KernelsFor(ctx_.form());
    const int64_t rows = std::ssize(query_.rows);
    int64_t done = 0;
    while (rows - done > (done < 64 ? 0 : done / 16)) {
      const int64_t left = rows - done;
      const Kernel& kernel = left <= 64 ? kPortableKernels.short_stripe
                             : left > 64 * kernels.short_stripe.lanes
                                 ? kernels.tall_stripe
                                 : kernels.short_stripe;
      const int64_t count = std::min(left, 64 * kernel.lanes);
      FillMasks(done, count, kernel.lanes);
      Cross(kernel, count);
      done += count;
    }
    return done;
  }

  // The least of value * kSlopeParts - column * slope in each range of ends.
  std::vector<int64_t> Least() const {
    std::vector<int64_t> before = {row_.first_value};  // Each word.
    for (const Deltas& word : row_.words) {
      before.push_back(before.back() + std::popcount(word.plus) -
                       std::popcount(word.minus));
    }
    std::vector<int64_t> least;
    Band seen{query_.ends[0].low, query_.ends[0].low - 1};
    for (const Band& ends : query_.ends) {
      int64_t best = least.empty() ? INT64_MAX : least.back();
      Lower({ends.low, seen.low - 1}, before, best);
      Lower({seen.high + 1, ends.high}, before, best);
      least.push_back(best);
      seen = ends;
    }
    return least;
  }

 private:
  void FillMasks(int64_t first, int64_t count, int64_t lanes) {
    const auto rows = query_.rows.subspan(first, count);
    std::fill(entry_of_letter_.begin(), entry_of_letter_.end(), 0);
    uint32_t entries = 1;  // Entry 0 matches no row.
    for (const uint32_t letter : rows) {
      if (entry_of_letter_[letter] == 0) entry_of_letter_[letter] = entries++;
    }
    constexpr size_t kLineWords = 8;
    storage_.resize((entries + count) * lanes + kLineWords);
    const size_t misplaced = reinterpret_cast<uintptr_t>(storage_.data()) / 8;
    masks_ = storage_.data() + (kLineWords - misplaced % kLineWords);
    // Rows that match everything fill the stripe up, and shift the result.
    for (int64_t lane = 0; lane < lanes; ++lane) {
      const int64_t real = std::clamp<int64_t>(count - 64 * lane, 0, 64);
      masks_[lane] = real == 64 ? 0 : ~uint64_t{0} << real;
    }
    for (uint32_t entry = 1; entry < entries; ++entry) {
      std::copy_n(masks_, lanes, masks_ + entry * lanes);
    }
    const auto bit = [](int64_t row) { return uint64_t{1} << row % 64; };
    for (int64_t row = 0; row < count; ++row) {
      masks_[entry_of_letter_[rows[row]] * lanes + row / 64] |= bit(row);
    }
    special_.clear();
    for (int64_t row = 0; row < count; ++row) {
      const int64_t column = query_.forbidden[first + row];
      if (column < 0) continue;
      uint64_t* masks = masks_ + entries * lanes;
      std::copy_n(masks_ + entry_of_letter_[query_.columns[column]] * lanes,
                  lanes, masks);
      masks[row / 64] &= ~bit(row);
      special_.push_back({column, entries++});
    }
  }

  // The entries of `count` columns from `first` on, which may lie outside.
  void FetchEntries(int64_t first, int64_t count) {
    buffer_.assign(count, 0);
    const int64_t end = std::min(first + count, std::ssize(query_.columns));
    for (int64_t column = std::max<int64_t>(0, first); column < end; ++column) {
      buffer_[column - first] = entry_of_letter_[query_.columns[column]];
    }
    for (auto it = std::ranges::lower_bound(special_, first, {},
                                            &SpecialColumn::column);
         it != special_.end() && it->column < end; ++it) {
      buffer_[it->column - first] = it->entry;
    }
  }

  // The borders are those of Sweeper::AdvanceStripe.
  void Cross(const Kernel& kernel, int64_t rows) {
    constexpr int64_t kBatchWords = 32;
    const int64_t height = 64 * kernel.lanes;
    const int64_t shift = kernel.lanes - 1 + height - rows;
    while (row_.last_column() < std::ssize(query_.columns) + shift) {
      row_.words.push_back(kRising);
    }
    Stripe stripe{};
    std::fill_n(stripe.plus, kernel.lanes, ~uint64_t{0});
    std::fill_n(stripe.carry_minus, kernel.lanes, 1);
    for (int64_t at = 0; at < std::ssize(row_.words); at += kBatchWords) {
      const int64_t count = std::min(kBatchWords, std::ssize(row_.words) - at);
      FetchEntries(row_.first_column + 64 * at - kernel.lanes,
                   kernel.lanes + 64 * count);
      kernel.levenshtein(stripe, masks_, buffer_.data() + kernel.lanes,
                         row_.words.data() + at, count);
    }
    ctx_.Count(&TableWork::kernel_cells, 64 * std::ssize(row_.words) * rows);
    row_.first_column -= shift;
    row_.first_value += height + kernel.lanes - 1;
  }

  void Lower(const Band& columns, const std::vector<int64_t>& before,
             int64_t& best) const {
    const Deltas line = SlopeDeltas(query_.slope);
    const int64_t last = std::min(columns.high, std::ssize(query_.columns));
    for (int64_t column = std::max<int64_t>(0, columns.low); column <= last;) {
      const int64_t index = (column - row_.first_column) / 64;
      const int64_t start = row_.first_column + 64 * index;
      const Deltas word =
          index < std::ssize(row_.words) ? row_.words[index] : kRising;
      const int64_t end = std::min(start + 64, last + 1);
      // Most words cannot fall far enough below the line to matter.
      const int64_t fall = std::popcount(word.minus & ~line.minus) +
                           std::popcount(line.plus & ~word.plus) + 1;
      const bool promising =
          (before[index] - fall) * kSlopeParts - start * query_.slope < best;
      for (; promising && column < end; ++column) {
        const uint64_t passed = (uint64_t{1} << (column - start)) - 1;
        const int64_t value = before[index] +
                              std::popcount(word.plus & passed) -
                              std::popcount(word.minus & passed);
        best = std::min(best, value * kSlopeParts - column * query_.slope);
      }
      column = end;
    }
  }

  struct SpecialColumn {
    int64_t column;
    uint32_t entry;
  };

  const FloorQuery& query_;
  RunContext& ctx_;
  Row row_;
  std::vector<uint32_t> entry_of_letter_;
  std::vector<SpecialColumn> special_;  // From left to right.
  std::vector<uint64_t> storage_;
  uint64_t* masks_ = nullptr;  // The first cache line in `storage_`.
  std::vector<uint32_t> buffer_;
};

}  // namespace

std::vector<int64_t> SweepFloors(const FloorQuery& query, RunContext& ctx) {
  FloorSweeper sweeper(query, ctx);
  const int64_t rows = sweeper.SweepRows();
  std::vector<int64_t> floors = sweeper.Least();
  for (int64_t& floor : floors) {
    floor = std::max<int64_t>(0, floor + rows * query.slope) / kSlopeParts;
  }
  return floors;
}

}  // namespace stemma
