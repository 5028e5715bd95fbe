// Chooses the band matrices that take a row of costs across equal text. All the
// stretches are seen at once, so a matrix is built only if its uses together
// save more than it costs. Long periodic runs get powers. Other text gets the
// matrices of its largest symbols that recur, and of the seams between them.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/weighted/band_matrices.h"

namespace stemma {

// Letters [begin, end) of a text.
struct LetterRange {
  int64_t begin = 0;
  int64_t end = 0;
};

// For each stretch of `root`, blocks in order, whose bands read only its
// letters. Cost, beyond the matrices: a step for each distinct symbol that is
// long enough to have one, and O(radius) for each block.
absl::StatusOr<std::vector<std::vector<BandBlock>>> CoverStretches(
    const Symbol& root, absl::Span<const LetterRange> stretches,
    BandMatrices& bands);

}  // namespace stemma
