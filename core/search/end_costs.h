// The least Levenshtein cost of an occurrence that ends at each of some places
// in a text. A search reverses both texts, so these are its starts.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "core/model/run_context.h"
#include "core/search/periodic_letters.h"

namespace stemma {

// For each of `ends`; over `limit` stands for any more. Wavefronts start from
// every diagonal at once (Landau and Vishkin).
// Cost: O((ends + limit) * limit) extensions.
std::vector<int64_t> EndCostsByWavefronts(const PeriodicLetters& pattern,
                                          const PeriodicLetters& text,
                                          const Interval& ends, int64_t limit,
                                          RunContext& ctx);

// Bit-parallel scans for a pattern of 1 to 64 letters.
class ShortScanner {
 public:
  static constexpr int64_t kMaxLetters = 64;

  // `pattern` holds numbers from 1 up, and the texts also 0 for other letters.
  explicit ShortScanner(absl::Span<const uint32_t> pattern);

  // For every end from 0 to the text's length. Stretches of the text run in
  // the lanes of a vector. Cost: linear.
  std::vector<int64_t> EndCosts(std::vector<uint32_t> text, int64_t limit,
                                RunContext& ctx) const;

 private:
  int64_t rows_;
  std::vector<uint64_t> masks_;
};

}  // namespace stemma
