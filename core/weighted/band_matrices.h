// Where two texts are equal, their table is that of one text against itself. A
// band matrix holds the costs between two rows of that table, within `radius`
// of the diagonal, and takes a row of costs across in one product.
//
// A symbol's matrix leaves out a margin at each end, so it depends on the
// symbol alone. It is the product of its children's and of the seam between
// them. A version's matrices are its index (Boneh, Gorbachev and Kociumaka,
// Theorem 3.2). A periodic run, such as "abc" a billion times, takes about 30
// squarings of one short matrix (Gorbachev and Kociumaka, §7.1).
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/model/periods.h"
#include "core/weighted/weighted_matrices.h"

namespace stemma {

// Rows [begin, end) of a text, and their band matrix.
struct BandBlock {
  int64_t begin = 0;
  int64_t end = 0;
  SharedMatrix matrix;
};

// The matrices of one radius, under the options' weights. Entries are exact up
// to any bound whose band fits the radius. Not thread-safe.
class BandMatrices {
 public:
  // All three must outlive this.
  BandMatrices(Grammar* grammar, WeightedMatrices* matrices, int64_t radius,
               RunContext* ctx);

  // Blocks, in order, whose bands read only letters [begin, end) of `root`. It
  // takes matrices that exist, and builds those that are quicker than a sweep
  // of their rows; under Engine::kIndex, all that it can.
  absl::StatusOr<std::vector<BandBlock>> Cover(const Symbol& root,
                                               int64_t begin, int64_t end);

  // Whether Index has been run on `root`.
  absl::StatusOr<bool> IsIndexed(const Symbol& root);

  // Adds the matrices of the symbols under `root`. At an `effort` of 1 that is
  // all of them. Toward 0 it leaves out ever larger symbols, and text with ever
  // fewer seeds, where cuts serve instead.
  // Cost: O(radius^2) for each letter of the symbols that are new.
  absl::Status Index(const Symbol& root, double effort);

 private:
  // How thoroughly matrices are built.
  struct Detail {
    int64_t least_letters = 0;
    double most_seeds = 1;  // As a share of the most that a text can have.
  };

  int64_t Length(const Symbol& symbol) const { return symbol.size.In(unit_); }
  WeightedMatrices::Key KeyOf(const Symbol& symbol) const;
  double SweepNanoseconds(int64_t rows) const;
  double BuildNanoseconds(int64_t rows) const;

  absl::Status CoverBySymbols(const Symbol& symbol, int64_t offset,
                              int64_t begin, int64_t end,
                              std::vector<BandBlock>& blocks);
  absl::Status AddToEstimate(const Symbol& symbol, BuildEstimate& estimate);
  // Null if `detail` leaves out a part of the symbol.
  absl::StatusOr<SharedMatrix> OfSymbol(const Symbol& symbol,
                                        const Detail& detail);
  absl::StatusOr<bool> HasManySeeds(const Symbol& symbol, const Detail& detail);

  // Rows [begin, end), each of which costs `row_ns` without a block.
  absl::Status CoverByPowers(const Symbol& root, int64_t begin, int64_t end,
                             double row_ns, std::vector<BandBlock>& blocks);
  absl::Status AddPowers(const Symbol& root, const PeriodicRun& run,
                         double row_ns, std::vector<BandBlock>& blocks);

  // The product of `blocks`, and of the rows of [begin, end) between them.
  absl::StatusOr<CondensedMatrix> Compose(const Symbol& root, int64_t begin,
                                          int64_t end,
                                          const std::vector<BandBlock>& blocks);
  absl::StatusOr<CondensedMatrix> Sweep(const Symbol& root, int64_t begin,
                                        int64_t end);
  CondensedMatrix Cap(CondensedMatrix matrix) const;

  Grammar* grammar_;
  WeightedMatrices* matrices_;
  RunContext* ctx_;
  const Unit unit_;
  const int64_t radius_;
  // A symbol's first and last letters may be parts of characters.
  const int64_t margin_;
  const bool forced_;
  // By repeated word, the time spent sweeping its runs. Its powers are built
  // once they would cost less.
  absl::flat_hash_map<std::string, double> paid_ns_;
};

}  // namespace stemma
