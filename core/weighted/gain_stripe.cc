#include "core/weighted/gain_stripe.h"

#include <array>
#include <bit>
#include <deque>
#include <limits>
#include <vector>

#include "core/kernel/gain_kernel.h"

namespace stemma {
namespace {

template <typename Lane>
class LaneStripe : public GainStripe {
 public:
  LaneStripe(const WeightedLetters* letters, const StripeKernel<Lane>& kernel)
      : letters_(*letters),
        kernel_(kernel),
        depth_bits_(std::countr_zero<uint64_t>(kStripeRows / kernel.lanes)),
        by_letter_(letters->alphabet),
        by_kind_(letters->weights().kinds()) {}

  void Start(absl::Span<const uint32_t> rows) override {
    rows_ = rows;
    side_.lanes.fill(0);
    used_ = 0;
    ++stamp_;
  }

  void SetSide(const int64_t* steps) override {
    int64_t sum = 0;
    for (size_t row = 0; row < kStripeRows; ++row) {
      if (row < rows_.size()) sum += steps[row];
      side_.lanes[Place(row)] = static_cast<Lane>(sum);
    }
  }

  void GetSide(int64_t* steps) const override {
    int64_t above = 0;
    for (size_t row = 0; row < rows_.size(); ++row) {
      steps[row] = side_.lanes[Place(row)] - above;
      above += steps[row];
    }
  }

  int64_t Cross(absl::Span<const uint32_t> columns, int64_t* top) override {
    if (used_ == 0) ProfileRows();
    std::array<const Lane*, kStripeRows> gains;
    for (size_t j = 0; j < columns.size(); ++j) {
      Known& known = by_letter_[columns[j]];
      if (known.stamp != stamp_) {
        known = {stamp_, OfKind(letters_.KindOf(columns[j]))};
      }
      gains[j] = known.column->lanes.data();
    }
    return kernel_.advance(side_.lanes.data(), gains.data(), top,
                           std::ssize(columns));
  }

  int64_t rise() const override { return side_.lanes.back(); }

 private:
  struct alignas(64) Column {
    std::array<Lane, kStripeRows> lanes;
  };

  // The gains of a letter or a kind with each row, if `stamp` is current.
  struct Known {
    int64_t stamp = 0;
    Column* column = nullptr;
  };

  size_t Place(size_t row) const {
    return (row & ((size_t{1} << depth_bits_) - 1)) * kernel_.lanes +
           (row >> depth_bits_);
  }

  Column* NewColumn() {
    if (used_ == columns_.size()) columns_.emplace_back();
    return &columns_[used_++];
  }

  // Rows beyond the last gain nothing, so they pass its values on.
  Column* OfKind(uint16_t kind) {
    Known& known = by_kind_[kind];
    if (known.stamp != stamp_) {
      known = {stamp_, NewColumn()};
      known.column->lanes.fill(0);
      for (size_t row = 0; row < rows_.size(); ++row) {
        known.column->lanes[Place(row)] = static_cast<Lane>(
            letters_.weights().Gain(letters_.KindOf(rows_[row]), kind));
      }
    }
    return known.column;
  }

  // Gives each letter of the rows a column of gains that has its matches. Other
  // letters share the column of their kind.
  void ProfileRows() {
    for (size_t row = 0; row < rows_.size(); ++row) {
      const uint16_t kind = letters_.KindOf(rows_[row]);
      Known& known = by_letter_[rows_[row]];
      if (known.stamp != stamp_) {
        known = {stamp_, OfKind(kind)};
        if (kind == 0) known.column = &(*NewColumn() = *by_kind_[0].column);
      }
      known.column->lanes[Place(row)] =
          static_cast<Lane>(letters_.weights().KeepingGain(kind));
    }
  }

  Column side_{};
  const WeightedLetters& letters_;
  const StripeKernel<Lane>& kernel_;
  int depth_bits_;
  absl::Span<const uint32_t> rows_;
  std::deque<Column> columns_;
  size_t used_ = 0;
  int64_t stamp_ = 0;
  std::vector<Known> by_letter_;
  std::vector<Known> by_kind_;
};

}  // namespace

std::unique_ptr<GainStripe> GainStripe::Make(const WeightedLetters* letters,
                                             VectorForm form) {
  const GainKernels& kernels = GainKernelsFor(form);
  const int64_t largest = 2 * kStripeRows * letters->weights().steepest();
  if (largest <= std::numeric_limits<uint16_t>::max()) {
    return std::make_unique<LaneStripe<uint16_t>>(letters, kernels.stripe16);
  }
  if (largest <= std::numeric_limits<uint32_t>::max()) {
    return std::make_unique<LaneStripe<uint32_t>>(letters, kernels.stripe32);
  }
  return std::make_unique<LaneStripe<int64_t>>(letters, kernels.stripe64);
}

}  // namespace stemma
