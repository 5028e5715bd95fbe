// Precision sampling: a sum is recovered from a few of its terms (Kociumaka,
// Mukherjee and Saha, Lemma 2.1 and Algorithm 1).
//
// A node's precision is the error that its value may have. Each child draws a
// random share of it, and is pruned if it has no more letters than that, since
// its value cannot be more either. A node of precision 1,024 with 16 children
// of 256 letters so keeps 4, and recovers its value as 4 times their sum.
#pragma once

#include <cstdint>
#include <vector>

#include "core/estimate/shift_values.h"
#include "core/model/box.h"

namespace stemma {

// The seed of part `index` of what `seed` is for.
uint64_t SeedFor(uint64_t seed, uint64_t index);

struct KeptChild {
  int64_t index = 0;
  int64_t precision = 0;
};

// The children that are not pruned, of `count` that have up to `letters` each.
// Every child is as likely as any other, and two are kept if there are two.
std::vector<KeptChild> SampleChildren(int64_t count, int64_t letters,
                                      int64_t precision, uint64_t seed);

// Turns sums over the `kept` children into unbiased estimates of the sums over
// all `count`.
void Recover(int64_t kept, int64_t count, ShiftValues& sums);

// The values from which a root of this precision is likely to get `recovered`:
// those within three standard deviations of it.
Bounds LikelyValues(int64_t recovered, int64_t precision);

}  // namespace stemma
