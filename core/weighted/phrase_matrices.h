// Weighted matrices of texts in memory, by halving. A table is split along the
// rule of its longer phrase, down to tiles that are swept from many sources,
// and the halves are joined by Monge products. A table of k by k letters then
// costs O(k^2 log^2 k) under any weights, where many sources alone take k^3.
// Tiles are remembered by their content, so periodic text takes O(log k)
// products (Gorbachev and Kociumaka, Lemma 7.2).
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "core/model/hierarchy.h"
#include "core/weighted/matrix_steps.h"
#include "core/weighted/phrases.h"
#include "core/weighted/weighted_letters.h"

namespace stemma {

// One phrase against another, and a place where they occur.
struct PhraseTile {
  Phrase from;
  Phrase to;
  Cell begin;

  Box box() const { return {begin, begin + Cell{from.length, to.length}}; }
  uint64_t name() const { return NameOfBoth(from, to); }
  // Whether it is split into a top and a bottom, not a left and a right.
  bool stacked() const { return from.length >= to.length; }
};

// For the weights of one context. Errors: those of RunContext::Tick. Not
// thread-safe.
class PhraseMatrices {
 public:
  // `ctx` must outlive this.
  explicit PhraseMatrices(RunContext* ctx) : ctx_(ctx) {}

  // With a width of 1 more than the table's shift, the costs from as many cells
  // at the start of its first row to as many at the end of its last. None is
  // too low, and each is exact if an optimal path keeps to the band between
  // them. It takes the quicker of halving and BandBySources.
  // Requires: a row, and no fewer columns than rows.
  absl::StatusOr<CondensedMatrix> Band(const WeightedLetters& letters);
  // The time that Band would take, or some time above `budget_ns`.
  double BandNanoseconds(const WeightedLetters& letters, double budget_ns);
  // The same for text that does not repeat, without reading it.
  static double MostBandNanoseconds(int64_t rows, int64_t width,
                                    const RunContext& ctx);

  // Requires: a row and a column.
  PhraseTile Parse(const Letters& letters, const Box& box);
  std::pair<PhraseTile, PhraseTile> Halve(const PhraseTile& tile) const;
  int64_t phrases() const { return phrases_.rules(); }
  // Forgets everything, and returns true, if the phrases take much memory.
  // Earlier tiles are then void. Band calls it too.
  bool Trim();

  // The boundary matrix of a tile, as in many_sources.h. Find gives null for
  // one that is not at hand.
  SharedMatrix Find(const PhraseTile& tile);
  absl::StatusOr<SharedMatrix> Boundary(const WeightedLetters& letters,
                                        const PhraseTile& tile);
  // The time that Boundary would take, or some time above `budget_ns`.
  double BoundaryNanoseconds(const PhraseTile& tile, double budget_ns);

 private:
  bool IsLeaf(const PhraseTile& tile) const;
  void Spend(const PhraseTile& tile, absl::flat_hash_set<uint64_t>& counted,
             double& budget_ns);
  // Boxes that cover a band. None if their time would exceed `budget_ns`, from
  // which it is taken.
  std::vector<PhraseTile> Slabs(const Letters& letters, double& budget_ns);
  // As BandBySources.
  absl::StatusOr<CondensedMatrix> BandGains(const WeightedLetters& letters);

  RunContext* ctx_;
  Phrases phrases_;
  MatrixCache<uint64_t, MongeMatrix> cache_;
};

}  // namespace stemma
