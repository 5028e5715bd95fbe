#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/byte_source.h"
#include "core/match/match.h"

namespace stemma {

struct WindowOptions {
  int64_t window_bytes = int64_t{1} << 20;  // Over 1.
  int64_t sample_bytes = 512;               // A power of two.
};

// As HashMatches, for texts that do not fit in memory.
//
// Each window of `to` is matched against the stretch of `from` that follows the
// last match. What that leaves over is looked up among samples from all of
// `from`, which finds runs of three samples' length or more that came from far
// away, and the place where the texts go on after a long deletion.
//
// Errors: those of the sources. Cost: one pass over both texts, and another
// over `from` if samples are needed. Memory is a few windows, 15 MB for the
// samples, and the matches.
absl::StatusOr<std::vector<Match>> WindowMatches(
    ByteSource& from, ByteSource& to, int64_t block_bytes,
    const WindowOptions& options = {});

}  // namespace stemma
