#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"
#include "core/model/letters.h"
#include "core/model/run_context.h"

namespace stemma {

struct Location {
  int64_t begin = 0;
  int64_t end = 0;
  int64_t distance = 0;
  int64_t potential = 0;  // Under weights, of the pattern and the stretch.
  Work work;
};

// The stretch of `text` that is closest to `pattern`. Of equally close ones, it
// is the first, made as long as it can be at both ends.
// Errors: ResourceExhausted beyond Tuning::max_letters; DeadlineExceeded.
// Cost: O(pattern * text / 64), or less from matrices.
absl::StatusOr<Location> FindBestFit(Grammar& grammar, const Symbol& pattern,
                                     const Symbol& text,
                                     const DistanceOptions& options);

// The least Levenshtein distance of `letters.from` to a stretch of `letters.to`
// that starts at each place, from the end of it back to the beginning.
absl::StatusOr<std::vector<int32_t>> CostsByStart(const Letters& letters,
                                                  RunContext& ctx);

}  // namespace stemma
