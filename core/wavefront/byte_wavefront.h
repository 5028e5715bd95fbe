// Wavefronts (see wavefronts.h) straight on bytes. There is nothing to set up,
// so this is the quickest way to a small distance, such as the 3 from "kitten"
// to "sitting". Cost: O(k^2) for distance k, plus the bytes that match.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "core/model/box.h"

namespace stemma {

struct ByteWavefront {
  std::optional<int64_t> distance;
  int64_t lower = 0;  // The distance is at least this.
  int64_t cells = 0;
  int64_t compared = 0;  // Bytes, in matches longer than a word.
  // If it gave up among scattered edits: the distance, should they go on.
  std::optional<int64_t> likely;
};

// The beginnings of two texts.
struct BytePrefixes {
  std::string_view from;
  std::string_view to;
};

// Makes the prefixes longer, or returns false. It is told how many long matches
// the front has passed.
using ByteSupply = absl::FunctionRef<bool(int64_t matches, BytePrefixes&)>;

// Gives up past `bound` or `max_cells`, or sooner if its progress predicts that
// it would, or if many diagonals match the same bytes. Requires: texts under
// 2^30 bytes.
ByteWavefront TryByteWavefront(std::string_view from, std::string_view to,
                               Costs costs, int64_t bound, int64_t max_cells);

// The same for texts of these lengths, which are fetched as the front moves. It
// also gives up when `supply` does.
ByteWavefront TryByteWavefront(const Cell& lengths, ByteSupply supply,
                               Costs costs, int64_t bound, int64_t max_cells);

}  // namespace stemma
