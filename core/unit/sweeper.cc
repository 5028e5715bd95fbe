#include "core/unit/sweeper.h"

#include <algorithm>

namespace stemma {
namespace {

// Words handed to the kernel at once; their letters stay in the first cache.
constexpr int64_t kBatchWords = 32;

bool AllSet(const uint64_t* lanes, int64_t count, uint64_t value) {
  return std::all_of(lanes, lanes + count,
                     [&](uint64_t lane) { return lane == value; });
}

// If the differences along the top are all +1 and those down the side all -1,
// each cell equals its upper left neighbour whatever the text, so the tile can
// be skipped. The same holds with the signs swapped.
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

// The words from `first` on to compute before a skip can be possible.
int64_t CountBusy(const std::vector<Deltas>& words, int64_t first) {
  const auto begin = words.begin() + first;
  const auto end = begin + std::min(kBatchWords, words.end() - begin);
  return std::find_if(begin + 1, end,
                      [](const Deltas& word) {
                        return IsRising(word) || IsFalling(word);
                      }) -
         begin;
}

}  // namespace

Table TableOf(const Letters& letters, const Box& box) {
  Table table{absl::MakeSpan(letters.from).subspan(box.begin.from, box.rows()),
              absl::MakeSpan(letters.to).subspan(box.begin.to, box.columns()),
              letters.alphabet};
  if (Transposed(box)) std::swap(table.rows, table.columns);
  return table;
}

Sweeper::Sweeper(const Table& table, bool backward, RunContext* ctx, Row top)
    : ctx_(ctx),
      kernels_(KernelsFor(ctx->form())),
      table_(table),
      backward_(backward),
      masks_(table.alphabet,
             table.alphabet <= ctx->tuning().unit.direct_alphabet),
      front_{std::move(top)} {}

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
  return rows >= tall &&
                 busy_columns_ >= tall * ctx_->tuning().unit.tall_columns
             ? kernels_.tall_stripe
             : kernels_.short_stripe;
}

void Sweeper::AdvanceStripe(const Kernel& kernel, int64_t rows,
                            const Band& band) {
  const int64_t height = 64 * kernel.lanes;
  const int64_t delay = kernel.lanes - 1;
  // A short stripe is padded with rows that match everything. Each shifts the
  // result one column right.
  const int64_t padding = height - rows;
  const int64_t last_column =
      std::min(std::ssize(table_.columns), front_.rows_done + rows + band.high);
  front_.row.Keep(std::max<int64_t>(0, front_.rows_done + band.low),
                  last_column);
  Fetch(table_.rows, front_.rows_done, rows);
  masks_.Fill(buffer_, kernel.lanes);

  // Left of the stored row, values fall along the top and rise down the side.
  // So the lanes, which start at different columns, change nothing there.
  std::fill_n(stripe_.plus, kernel.lanes, ~uint64_t{0});
  std::fill_n(stripe_.minus, kernel.lanes, 0);
  std::fill_n(stripe_.carry_plus, kernel.lanes, 0);
  std::fill_n(stripe_.carry_minus, kernel.lanes, 1);

  std::vector<Deltas>& words = front_.row.words;
  const int64_t needed =
      (last_column + padding + delay - front_.row.first_column + 63) / 64;
  int64_t computed = 0;
  int64_t stretches = 1;
  for (int64_t at = 0; at < needed;) {
    if (at == std::ssize(words)) {
      if (PassesRising(stripe_, kernel.lanes)) break;
      words.push_back(kRising);
      front_.row.last_value += 64;
    }
    const int64_t skipped = CountSkippable(stripe_, kernel.lanes, words, at);
    const int64_t count = skipped > 0 ? skipped : CountBusy(words, at);
    if (skipped == 0) {
      Compute(kernel, at, count);
      computed += count;
    } else if (skipped > kernel.lanes) {
      ++stretches;
    }
    at += count;
  }

  const int64_t in_band =
      std::min(std::ssize(table_.columns), band.width() + rows) * rows;
  ctx_->Count(&TableWork::kernel_cells, 64 * computed * rows);
  ctx_->Count(&TableWork::skipped_cells,
              std::max<int64_t>(0, in_band - 64 * computed * rows));
  busy_columns_ = 64 * computed / stretches - height;
  front_.row.first_column -= delay + padding;
  front_.row.first_value += height + delay;
  front_.row.last_value += height + delay;
  front_.rows_done += rows;
}

void Sweeper::Compute(const Kernel& kernel, int64_t first, int64_t count) {
  Fetch(table_.columns, front_.row.first_column + 64 * first - kernel.lanes,
        kernel.lanes + 64 * count);
  masks_.Translate(absl::MakeSpan(buffer_));
  const AdvanceFunction advance =
      ctx_->costs() == Costs::kIndel ? kernel.indel : kernel.levenshtein;
  front_.row.last_value +=
      advance(stripe_, masks_.masks(), buffer_.data() + kernel.lanes,
              front_.row.words.data() + first, count);
}

void Sweeper::Fetch(absl::Span<const uint32_t> side, int64_t first,
                    int64_t count) {
  const int64_t length = std::ssize(side);
  buffer_.resize(count);
  const int64_t lead = std::clamp<int64_t>(-first, 0, count);
  const int64_t begin = std::clamp<int64_t>(first, 0, length);
  const int64_t end = std::clamp<int64_t>(first + count, begin, length);
  auto out = std::fill_n(buffer_.begin(), lead, masks_.blank());
  out = backward_ ? std::reverse_copy(side.end() - end, side.end() - begin, out)
                  : std::copy(side.begin() + begin, side.begin() + end, out);
  std::fill(out, buffer_.end(), masks_.blank());
}

}  // namespace stemma
