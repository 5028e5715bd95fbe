// A permutation in little space if its steps repeat, as they do in the band
// matrices of repetitive text.
//
// A step is a value less the one before it, and the first is the value plus 1.
// The codes are groups of: a count, that many steps, a lag, and how many
// further steps each equal the one that lies the lag before them.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"

namespace stemma {

using PackedPermutation = std::vector<int32_t>;

// Cost: linear, as for the rest of this file.
PackedPermutation PackPermutation(absl::Span<const uint32_t> permutation);

// Fills `out` with the values, each raised by `base`.
// Requires: IsPackedPermutation for the size of `out`.
void UnpackPermutation(const PackedPermutation& codes, uint32_t base,
                       absl::Span<uint32_t> out);

bool IsPackedPermutation(const PackedPermutation& codes, int64_t size);

}  // namespace stemma
