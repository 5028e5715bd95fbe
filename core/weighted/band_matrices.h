// Where two texts are equal, their table is that of one text against itself. A
// band matrix holds the costs between two rows of that table, within `radius`
// of the diagonal, and takes a row of costs across in one product.
//
// A symbol's matrix leaves out a margin at each end, so it depends on the
// symbol alone. It is the product of its children's and of the seam between
// them. A version's matrices are its index (Boneh, Gorbachev and Kociumaka,
// Theorem 3.2). A periodic run, such as "abc" a billion times, takes a few
// squarings of one short matrix (Gorbachev and Kociumaka, §7.1).
#pragma once

#include <climits>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/model/periods.h"
#include "core/weighted/phrase_matrices.h"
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

  Grammar& grammar() const { return *grammar_; }
  RunContext& ctx() const { return *ctx_; }
  int64_t radius() const { return radius_; }
  int64_t width() const { return 2 * radius_ + 1; }
  // A symbol's first and last letters may be parts of characters.
  int64_t margin() const { return radius_ + 1; }
  // Shorter symbols have no matrix.
  int64_t least_letters() const { return 4 * margin(); }
  int64_t Length(const Symbol& symbol) const {
    return symbol.size.In(ctx_->unit());
  }

  // Adds the matrices of the symbols under `root`. At an `effort` of 1 that is
  // all of them. Toward 0 it leaves out ever larger symbols, text with ever
  // fewer seeds, where cuts serve instead, and text that repeats too little to
  // be built in the time allowed (their Theorem 1.7).
  // Cost: about radius^effort for each letter of the symbols that are new.
  absl::Status Index(const Symbol& root, double effort);
  absl::StatusOr<bool> IsIndexed(const Symbol& root);

  // The matrix of a symbol, or null if it has none yet.
  absl::StatusOr<SharedMatrix> Find(const Symbol& symbol);
  // The same for all the rows of `text` but `radius` at each end.
  absl::StatusOr<SharedMatrix> Find(const std::string& text);

  // These two give null unless building takes at most `budget_ns`. Under
  // Engine::kIndex the first few matrices need not pay.
  // Requires: matrices for the symbol's children, where they are long enough.
  absl::StatusOr<SharedMatrix> BuildWithin(const Symbol& symbol,
                                           double budget_ns);
  absl::StatusOr<SharedMatrix> BuildWithin(const std::string& text,
                                           double budget_ns);

  // The periodic run at `begin`, up to `end`, if it is long enough for powers.
  absl::StatusOr<std::optional<PeriodicRun>> RunAt(SymbolPair& itself,
                                                   int64_t begin, int64_t end);
  // Records that each row of `run` would cost `row_ns` without powers. They are
  // built once the runs of their word would have cost as much.
  void Credit(const PeriodicRun& run, double row_ns);
  absl::StatusOr<bool> PowersPay(const PeriodicRun& run);
  // Appends blocks, if they pay, whose bands read only the letters of `run`.
  absl::Status AddPowers(const Symbol& root, const PeriodicRun& run,
                         double row_ns, std::vector<BandBlock>& blocks);
  // The same for the runs that can be found in rows [begin, end).
  absl::Status CoverByPowers(SymbolPair& itself, int64_t begin, int64_t end,
                             double row_ns, std::vector<BandBlock>& blocks);

 private:
  // How thoroughly matrices are built.
  struct Detail {
    int64_t least_letters = 0;
    double most_seeds = 1;  // As a share of the most that a text can have.
    double most_row_ns = std::numeric_limits<double>::infinity();
  };

  // What is known of the powers of a word.
  struct Word {
    double paid_ns = 0;
    bool built = false;
    // From this many squarings on, the matrix does not change.
    int steady_level = INT_MAX;
  };

  WeightedMatrices::Key KeyOf(const Symbol& symbol) const;
  WeightedMatrices::Key KeyOfText(std::string content) const;
  bool Afford(double nanoseconds, double budget_ns);

  // Null if `detail` leaves out a part of the symbol.
  absl::StatusOr<SharedMatrix> OfSymbol(const Symbol& symbol,
                                        const Detail& detail);
  absl::StatusOr<bool> HasManySeeds(const Symbol& symbol, const Detail& detail);
  // A symbol's matrix, as the product of `blocks` and of the rows between them.
  // Nothing if those rows take longer than `budget_ns`.
  absl::StatusOr<std::optional<CondensedMatrix>> Compose(
      const Symbol& symbol, const std::vector<BandBlock>& blocks,
      double budget_ns);
  // The time for each row of text that does not repeat.
  double RowNanoseconds() const;

  // The rows of the shortest power.
  int64_t StrideOf(const PeriodicRun& run) const;
  WeightedMatrices::Key KeyOfPower(const PeriodicRun& run, int level) const;
  // `half` is the power of the level below, or null at level 0.
  absl::StatusOr<SharedMatrix> OfPower(const Symbol& root,
                                       const PeriodicRun& run, int level,
                                       const SharedMatrix& half);

  WeightedLetters LettersOfText(const std::string& text) const;
  absl::StatusOr<double> TextNanoseconds(const std::string& text,
                                         double budget_ns);
  absl::StatusOr<SharedMatrix> OfText(const std::string& text);
  CondensedMatrix Cap(CondensedMatrix matrix) const;

  Grammar* grammar_;
  WeightedMatrices* matrices_;
  RunContext* ctx_;
  const int64_t radius_;
  const bool forced_;
  double allowance_ns_;  // For matrices that do not pay.
  PhraseMatrices phrases_;
  absl::flat_hash_map<std::string, Word> words_;
};

}  // namespace stemma
