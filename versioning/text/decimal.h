// Exact decimal numbers.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace stemma {

// `digits` times 10 to the power of minus `places`, with as few places as can
// be.
struct Decimal {
  static constexpr int kMaxPlaces = 9;

  int64_t digits = 0;
  int places = 0;

  // In units of 10^-`new_places`, rounded toward 0, and clamped to 4 * 10^18.
  int64_t In(int new_places) const;

  friend bool operator==(const Decimal&, const Decimal&) = default;
};

// Reads "2", "-0.25", ".5" or "1E-05". Errors: InvalidArgument if it is no
// number; OutOfRange beyond kMaxPlaces or 18 digits.
absl::StatusOr<Decimal> ParseDecimal(std::string_view text);

// With no zeros at the end of the fraction, and no point without one.
std::string FormatDecimal(int64_t digits, int places);

}  // namespace stemma
