#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/match/match.h"
#include "core/model/letters.h"
#include "core/model/run_context.h"

namespace stemma {

// Aligns words as a reader would. The shortest script may pick the words of a
// sentence out of a whole deleted chapter. So this first keeps the phrases that
// each side has once, and finds the shortest script only between them.
// Not thread-safe.
class WordAligner {
 public:
  // Both must outlive this. `letters` may grow. `ctx` must have indel costs.
  WordAligner(const Letters* letters, RunContext* ctx)
      : letters_(*letters), ctx_(*ctx) {}

  // Appends the changes within `box`. Errors: those of FlatChanges.
  // Cost: about linear, and that of FlatChanges between the phrases.
  absl::Status Align(const Box& box, Changes& changes) {
    return Align(box, /*depth=*/0, changes);
  }

 private:
  absl::Status Align(Box box, int depth, Changes& changes);
  absl::Status AlignShortest(const Box& box, Changes& changes);
  std::vector<Match> UniquePhrases(const Box& box);
  void CountLetters();

  const Letters& letters_;
  RunContext& ctx_;
  std::vector<float> bits_;  // How much of a surprise each letter is.
  std::vector<uint32_t> small_numbers_;  // All 0 between calls.
};

// A hash of `count` letters, whose high bits are the best.
inline uint64_t HashPhrase(const uint32_t* letters, int64_t count) {
  uint64_t hash = 0;
  for (int64_t i = 0; i < count; ++i) {
    hash = (hash + letters[i]) * 0x9E3779B97F4A7C15;
  }
  return hash;
}

}  // namespace stemma
