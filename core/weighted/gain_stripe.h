#pragma once

#include <cstdint>
#include <memory>

#include "absl/types/span.h"
#include "core/kernel/kernel.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {

// Up to kStripeRows rows of a table of gains (see gain_kernel.h), moving from
// left to right in the narrowest vector lanes that cannot overflow.
class GainStripe {
 public:
  // `letters` must outlive the stripe.
  static std::unique_ptr<GainStripe> Make(const WeightedLetters* letters,
                                          VectorForm form);
  virtual ~GainStripe() = default;

  // Starts on other rows, at a column where all of them are equal. `rows` must
  // last until the next call.
  virtual void Start(absl::Span<const uint32_t> rows) = 0;

  // The differences down the current column, one for each row, and each from 0
  // to Weights::steepest.
  virtual void SetSide(const int64_t* steps) = 0;
  virtual void GetSide(int64_t* steps) const = 0;

  // Crosses at most kStripeRows columns. `top` holds the differences along the
  // row above, each from 0 to Weights::steepest, and receives those along the
  // last row. Returns their sum.
  virtual int64_t Cross(absl::Span<const uint32_t> columns, int64_t* top) = 0;

  // By how much the last row exceeds the row above, at the current column.
  virtual int64_t rise() const = 0;
};

}  // namespace stemma
