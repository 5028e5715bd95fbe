// Wavefronts (see wavefronts.h) straight on bytes. There is nothing to set up,
// so this is the quickest way to a small distance, such as the 3 from "kitten"
// to "sitting". Cost: O(k^2) for distance k, plus the bytes that match.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/model/box.h"

namespace stemma {

struct ByteWavefront {
  std::optional<int64_t> distance;
  int64_t lower = 0;  // The distance is at least this.
  int64_t cells = 0;
};

// Gives up past `bound` or `max_cells`, or sooner if its progress predicts that
// it would. Requires: texts under 2^30 bytes.
ByteWavefront TryByteWavefront(std::string_view from, std::string_view to,
                               Costs costs, int64_t bound, int64_t max_cells);

}  // namespace stemma
