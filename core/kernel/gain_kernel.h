// Kernels for any weights. They work on gains: a pair of letters gains what it
// saves over a deletion and an insertion, so those two are free, and a cell is
// the largest of its left neighbour, its upper one, and the one before it on
// the diagonal plus its own gain.
#pragma once

#include <cstdint>

#include "core/kernel/kernel.h"

namespace stemma {

inline constexpr int64_t kStripeRows = 256;

// Moves a stripe across `count` columns. A lane holds consecutive rows: with
// d = kStripeRows / lanes, row r is at (r % d) * lanes + r / d, both in `side`
// and in each column's `gains`.
//
// `side` holds the column to the left, less the value above it, and receives
// the last column in the same way. `top` holds the differences along the row
// above, and receives those along the last row. Returns their sum.
template <typename Lane>
struct StripeKernel {
  int64_t lanes;
  int64_t (*advance)(Lane* side, const Lane* const* gains, int64_t* top,
                     int64_t count);
};

// Moves a row of cells down by one row, for many sources at once: a cell is
// kSourceBytes of values, one for each. The first cell is the left border and
// stays; `count` more follow, each with a gain.
inline constexpr int64_t kSourceBytes = 64;
template <typename Lane>
using SourcesKernel = void (*)(Lane* cells, const Lane* gains, int64_t count);

struct GainKernels {
  StripeKernel<uint16_t> stripe16;
  StripeKernel<uint32_t> stripe32;
  StripeKernel<int64_t> stripe64;
  SourcesKernel<int32_t> sources32;
  SourcesKernel<int64_t> sources64;
};

// Requires: Supported(form).
const GainKernels& GainKernelsFor(VectorForm form);

extern const GainKernels kPortableGainKernels;
extern const GainKernels kAvx2GainKernels;
extern const GainKernels kAvx512GainKernels;

}  // namespace stemma
