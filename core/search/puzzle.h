// Dynamic Puzzle Matching (Charalampopoulos, Kociumaka and Wellnitz, §9).
//
// A band of the table is a chain of slices, each a permutation of the seaweeds
// that run down it. Slices with the same letters are combed once, and products
// are remembered, so a chain that differs from an earlier one in one slice
// costs a product for each level of a tree.
#pragma once

#include <cstdint>
#include <deque>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "core/model/run_context.h"
#include "core/monge/permutation.h"
#include "core/search/periodic_letters.h"

namespace stemma {

// `rows` letters of the pattern from `row` on, against the band of the text
// whose leftmost diagonal starts at `column`.
struct BandSlice {
  int64_t row = 0;
  int64_t column = 0;
  int64_t rows = 0;
};

class Puzzle {
 public:
  // The band has `width` diagonals. The pointers must outlive this.
  Puzzle(const PeriodicLetters* pattern, const PeriodicLetters* text,
         int64_t width, RunContext* ctx)
      : pattern_(*pattern), text_(*text), width_(width), ctx_(*ctx) {}

  // For each diagonal, the least cost of a path down the chain that ends on it.
  // Paths along the band's edges are free, so a cost is true only if it is less
  // than the way to an edge. Requires: a slice, and none outside the text.
  std::vector<int64_t> EndCosts(absl::Span<const BandSlice> chain);

 private:
  using Id = size_t;

  Id OfChain(absl::Span<const BandSlice> chain);
  Id OfSlice(BandSlice slice);
  Id Product(Id first, Id second);
  Permutation Comb(const BandSlice& slice) const;

  const PeriodicLetters& pattern_;
  const PeriodicLetters& text_;
  int64_t width_;
  RunContext& ctx_;
  std::deque<Permutation> sources_;  // For each exit, its seaweed's entry.
  absl::flat_hash_map<std::tuple<int64_t, int64_t, int64_t>, Id> slices_;
  absl::flat_hash_map<std::pair<Id, Id>, Id> products_;
};

}  // namespace stemma
