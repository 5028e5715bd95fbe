// The bit-parallel kernel: it moves a stripe of the edit-distance table across
// columns, 64 rows to a lane (Myers 1999; for indel costs, Allison and Dix).
//
// Each lane runs one column behind the lane above it, so all lanes of a step
// are independent. With L lanes, the step that takes in the top difference of
// column c gives out the bottom difference of column c - (L - 1).
#pragma once

#include <cstdint>

namespace stemma {

// The differences across 64 columns, first column in the lowest bit: +1, -1,
// or 0 where neither bit is set.
struct Deltas {
  uint64_t plus;
  uint64_t minus;
};

inline constexpr int kMaxLanes = 32;

// Plain arrays: the kernel's files are compiled for other processors, and must
// share no inline library code with the rest of the program.
// NOLINTBEGIN(modernize-avoid-c-arrays)
struct alignas(64) Stripe {
  // The differences down each lane's latest column.
  uint64_t plus[kMaxLanes];
  uint64_t minus[kMaxLanes];
  // The difference that left each lane's last row, as 0 or 1.
  uint64_t carry_plus[kMaxLanes];
  uint64_t carry_minus[kMaxLanes];
};
// NOLINTEND(modernize-avoid-c-arrays)

// Runs 64 steps for each of `count` words, replacing top differences by bottom
// ones, and returns by how much their sum grew.
//
// `masks + columns[t] * lanes` holds, for each lane, the rows that match the
// letter of step t. `columns` is read from index -lanes on.
using AdvanceFunction = int64_t (*)(Stripe& stripe, const uint64_t* masks,
                                    const uint32_t* columns, Deltas* words,
                                    int64_t count);

struct Kernel {
  int64_t lanes;
  AdvanceFunction levenshtein;
  AdvanceFunction indel;
};

// A tall stripe hides latency; a short one wastes less on a narrow band.
struct KernelSet {
  Kernel short_stripe;
  Kernel tall_stripe;
};

// Moves the differences along a row down by one row, in which the left border
// rises. `matches` marks the columns that hold the row's letter. Returns by how
// much the last value grew.
int64_t AdvanceOneRow(Deltas* words, const uint64_t* matches, int64_t count,
                      bool indel);

enum class VectorForm { kPortable, kAvx2, kAvx512 };

bool Supported(VectorForm form);
VectorForm BestVectorForm();

// Requires: Supported(form).
const KernelSet& KernelsFor(VectorForm form);

extern const KernelSet kPortableKernels;
extern const KernelSet kAvx2Kernels;
extern const KernelSet kAvx512Kernels;

}  // namespace stemma
