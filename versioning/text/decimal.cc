#include "versioning/text/decimal.h"

#include <algorithm>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "core/base/status.h"

namespace stemma {

int64_t Decimal::In(int new_places) const {
  constexpr int64_t kMost = 4'000'000'000'000'000'000;
  int64_t value = digits;
  for (int i = places; i > new_places; --i) value /= 10;
  for (int i = places; i < new_places; ++i) {
    value = std::clamp(value, -kMost / 10, kMost / 10) * 10;
  }
  return value;
}

absl::StatusOr<Decimal> ParseDecimal(std::string_view text) {
  constexpr int64_t kMaxDigits = 18;
  const size_t exponent_at = std::min(text.find_first_of("eE"), text.size());
  std::string digits(text.substr(0, exponent_at));
  const bool negative = digits.starts_with('-');
  if (negative || digits.starts_with('+')) digits.erase(0, 1);
  int64_t places = 0;
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    places = static_cast<int64_t>(digits.size() - point);
  }
  int exponent = 0;
  if (digits.empty() ||
      !std::all_of(digits.begin(), digits.end(), absl::ascii_isdigit) ||
      (exponent_at < text.size() &&
       !absl::SimpleAtoi(std::string(text.substr(exponent_at + 1)),
                         &exponent))) {
    return kInvalid("\"%s\" is not a number", text);
  }
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return Decimal();
  for (places -= exponent; digits.back() == '0'; --places) digits.pop_back();
  if (places > Decimal::kMaxPlaces) {
    return kOutOfRange("%s has more than %d decimal places", text,
                       Decimal::kMaxPlaces);
  }
  if (std::ssize(digits) - std::min<int64_t>(places, 0) > kMaxDigits) {
    return kOutOfRange("%s is too large", text);
  }
  if (places < 0) digits.append(-places, '0');
  return Decimal{std::stoll(digits) * (negative ? -1 : 1),
                 static_cast<int>(std::max<int64_t>(places, 0))};
}

std::string FormatDecimal(int64_t digits, int places) {
  for (; places > 0 && digits % 10 == 0; --places) digits /= 10;
  std::string text = absl::StrFormat("%0*d", places + 1, std::abs(digits));
  if (places > 0) text.insert(text.size() - places, ".");
  return digits < 0 ? "-" + text : text;
}

}  // namespace stemma
