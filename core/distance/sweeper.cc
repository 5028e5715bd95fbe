#include "core/distance/sweeper.h"

#include <algorithm>

namespace stemma {
namespace {

// Words handed to the kernel at once; their letters stay in the first cache.
constexpr int64_t kBatchWords = 32;

bool AllSet(const uint64_t* lanes, int64_t count, uint64_t value) {
  return std::all_of(lanes, lanes + count,
                     [&](uint64_t lane) { return lane == value; });
}

// If the top rises and the side falls, each cell equals the one up and to its
// left, and no match can do better: the tile passes its borders on whatever its
// text. The same holds with the signs swapped.
bool PassesRising(const Stripe& stripe, int64_t lanes) {
  return AllSet(stripe.minus, lanes, ~uint64_t{0}) &&
         AllSet(stripe.carry_plus, lanes, 1);
}

bool PassesFalling(const Stripe& stripe, int64_t lanes) {
  return AllSet(stripe.plus, lanes, ~uint64_t{0}) &&
         AllSet(stripe.carry_minus, lanes, 1);
}

// The words from `first` on that the stripe would leave as they are.
int64_t CountSkippable(const Stripe& stripe, int64_t lanes,
                       const std::vector<Deltas>& words, int64_t first) {
  const auto begin = words.begin() + first;
  if (IsRising(*begin) && PassesRising(stripe, lanes)) {
    return std::find_if_not(begin, words.end(), IsRising) - begin;
  }
  if (IsFalling(*begin) && PassesFalling(stripe, lanes)) {
    return std::find_if_not(begin, words.end(), IsFalling) - begin;
  }
  return 0;
}

// The words from `first` on to compute before a skip is worth checking for. A
// valley needs about the stripe's height to cross it.
int64_t CountBusy(int64_t lanes, const std::vector<Deltas>& words, int64_t first) {
  const int64_t limit = std::min(kBatchWords, std::ssize(words) - first);
  int64_t count = 1;
  for (int64_t uniform = 0; count < limit; ++count) {
    const Deltas& word = words[first + count];
    uniform = IsRising(word) || IsFalling(word) ? uniform + 1 : 0;
    if (uniform > lanes / 8 + 1) break;
  }
  return count;
}

}  // namespace

Sweeper::Sweeper(const Letters* letters, const Box& box, bool backward, Job* job)
    : job_(job),
      kernels_(KernelsFor(job->options().form)),
      box_(box),
      backward_(backward),
      from_(letters->from.data() + box.begin.from),
      to_(letters->to.data() + box.begin.to),
      table_(letters->alphabet,
             letters->alphabet <= job->tuning().direct_alphabet) {}

int64_t Sweeper::WholeStripes(int64_t rows) const {
  const int64_t height = 64 * ChooseKernel(rows).lanes;
  return rows < height ? rows : rows - rows % height;
}

void Sweeper::Advance(int64_t rows, const Band& band) {
  while (rows > 0) {
    const Kernel& kernel = ChooseKernel(rows);
    const int64_t taken = std::min(rows, 64 * kernel.lanes);
    AdvanceStripe(kernel, taken, band);
    rows -= taken;
  }
}

const Kernel& Sweeper::ChooseKernel(int64_t rows) const {
  const int64_t tall = 64 * kernels_.tall_stripe.lanes;
  if (rows <= 64) return kPortableKernels.short_stripe;
  return rows >= tall && busy_columns_ >= tall * job_->tuning().tall_columns
             ? kernels_.tall_stripe
             : kernels_.short_stripe;
}

void Sweeper::AdvanceStripe(const Kernel& kernel, int64_t rows, const Band& band) {
  const int64_t height = 64 * kernel.lanes;
  const int64_t delay = kernel.lanes - 1;
  // Rows that match everything fill the stripe up, and shift the result right.
  const int64_t padding = height - rows;
  const int64_t last_column =
      std::min(box_.columns(), rows_done_ + rows + band.high);
  row_.Keep(std::max<int64_t>(0, rows_done_ + band.low), last_column);
  Fetch(from_, box_.rows(), rows_done_, rows);
  table_.Fill(buffer_, kernel.lanes);

  // Left of the row, the top falls and the side rises: lanes that start late
  // can run there without harm.
  std::fill_n(stripe_.plus, kernel.lanes, ~uint64_t{0});
  std::fill_n(stripe_.minus, kernel.lanes, 0);
  std::fill_n(stripe_.carry_plus, kernel.lanes, 0);
  std::fill_n(stripe_.carry_minus, kernel.lanes, 1);

  std::vector<Deltas>& words = row_.words;
  const int64_t needed =
      (last_column + padding + delay - row_.first_column + 63) / 64;
  int64_t computed = 0;
  int64_t stretches = 1;
  for (int64_t at = 0; at < needed;) {
    if (at == std::ssize(words)) {
      if (PassesRising(stripe_, kernel.lanes)) break;
      const int64_t more =
          std::min(needed - at, std::max(kernel.lanes + 1 - computed, int64_t{2}));
      words.insert(words.end(), more, kRising);
      row_.last_value += 64 * more;
    }
    const int64_t skipped = CountSkippable(stripe_, kernel.lanes, words, at);
    const int64_t count = skipped > 0 ? skipped : CountBusy(kernel.lanes, words, at);
    if (skipped == 0) {
      Compute(kernel, at, count);
      computed += count;
    } else if (skipped > kernel.lanes) {
      ++stretches;
    }
    at += count;
  }

  const int64_t in_band =
      std::min(box_.columns(), band.width() + rows) * rows;
  job_->Count(&Work::kernel_cells, 64 * computed * rows);
  job_->Count(&Work::skipped_cells,
              std::max<int64_t>(0, in_band - 64 * computed * rows));
  busy_columns_ = 64 * computed / stretches - height;
  row_.first_column -= delay + padding;
  row_.first_value += height + delay;
  row_.last_value += height + delay;
  rows_done_ += rows;
}

void Sweeper::Compute(const Kernel& kernel, int64_t first, int64_t count) {
  Fetch(to_, box_.columns(), row_.first_column + 64 * first - kernel.lanes,
        kernel.lanes + 64 * count);
  table_.Translate(absl::MakeSpan(buffer_));
  const AdvanceFunction advance =
      job_->costs() == Costs::kIndel ? kernel.indel : kernel.levenshtein;
  row_.last_value += advance(stripe_, table_.masks(), buffer_.data() + kernel.lanes,
                             row_.words.data() + first, count);
}

void Sweeper::Fetch(const uint32_t* side, int64_t length, int64_t first,
                    int64_t count) {
  buffer_.resize(count);
  const int64_t lead = std::clamp<int64_t>(-first, 0, count);
  const int64_t begin = std::clamp<int64_t>(first, 0, length);
  const int64_t end = std::clamp<int64_t>(first + count, begin, length);
  auto out = std::fill_n(buffer_.begin(), lead, table_.blank());
  out = backward_ ? std::reverse_copy(side + length - end, side + length - begin, out)
                  : std::copy(side + begin, side + end, out);
  std::fill(out, buffer_.end(), table_.blank());
}

}  // namespace stemma
