// A seed is a short substring, a gram, that does not occur again nearby. A path
// that avoids an anchor must edit each of its seeds. With grams of 2 bytes,
// "abcdef" has 3 disjoint seeds and "ababab" has none.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/grammar/symbol.h"

namespace stemma {

class SeedScanner {
 public:
  // `gram_bytes` is from 1 to 8.
  SeedScanner(int64_t gram_bytes, Unit unit)
      : gram_bytes_(gram_bytes), unit_(unit) {}

  // Marks the grams that occur again within `radius` units, in a text of
  // `units`. A hash collision marks one needlessly, which only loses a seed.
  // `text` must outlive the calls to Count, and be shorter than 2^31 bytes.
  // Cost: linear.
  void Scan(std::string_view text, int64_t units, int64_t radius);

  // The most unmarked grams in bytes [begin, end) that share no unit. The range
  // must start at a unit. Cost: linear.
  int64_t Count(int64_t begin, int64_t end) const;

 private:
  int64_t gram_bytes_;
  Unit unit_;
  std::string_view text_;
  std::vector<uint32_t> last_seen_;
  std::vector<uint8_t> repeated_;
};

}  // namespace stemma
