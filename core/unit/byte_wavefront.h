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

// Plain wavefronts over bytes as they lie, with nothing to set up: the quickest
// way to a small distance. Gives up past `bound` or `max_cells`, or sooner if
// the progress so far says that it would. Both texts must be under 2^30 bytes.
ByteWavefront TryByteWavefront(std::string_view from, std::string_view to,
                               Costs costs, int64_t bound, int64_t max_cells);

}  // namespace stemma
