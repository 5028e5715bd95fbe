#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/grammar/compare.h"
#include "core/model/box.h"
#include "core/model/letters.h"
#include "core/model/run_context.h"

namespace stemma {

// The longest common prefix and suffix of two texts. They may overlap.
struct CommonEnds {
  int64_t prefix = 0;
  int64_t suffix = 0;

  Box Trim(const Box& whole) const {
    const int64_t tail =
        std::min(suffix, std::min(whole.rows(), whole.columns()) - prefix);
    return {{prefix, prefix}, {whole.rows() - tail, whole.columns() - tail}};
  }
};

// Two symbols seen as the sides of an edit-distance table. Positions count the
// options' unit, and only the text asked for is decoded. Not thread-safe.
class SymbolPair {
 public:
  // Under Unit::kChar both symbols must spell text.
  SymbolPair(Grammar* grammar, const Symbol& from, const Symbol& to,
             RunContext* ctx);

  Grammar& grammar() const { return *grammar_; }
  const Symbol& from() const { return sides_[0].root; }
  const Symbol& to() const { return sides_[1].root; }
  Box whole() const {
    return {{}, {from().size.In(unit_), to().size.In(unit_)}};
  }

  // The same place in bytes. Cost: O(log n).
  absl::StatusOr<Cell> InBytes(const Cell& cell);
  absl::StatusOr<Box> InBytes(const Box& box);

  absl::StatusOr<CommonEnds> FindCommonEnds();
  // The whole table without its common prefix and suffix.
  absl::StatusOr<Box> Trim();

  // The symbols of the two sides of `box`: `from` left, `to` right.
  absl::StatusOr<Children> Cut(const Box& box);

  // The texts of both sides of a box of bytes, `from` first.
  absl::StatusOr<std::array<std::string, 2>> Texts(const Box& bytes);

  bool CanExpand(const Box& box) const {
    return box.size() <= ctx_->tuning().max_letters;
  }
  // The letters of `box`, numbered from its beginning.
  // Errors: ResourceExhausted unless CanExpand.
  absl::StatusOr<Letters> Expand(const Box& box);

  // As Letters::Extend. Returning a status would slow the inner loop, so after
  // an error it gives 0, and status() holds the error.
  int64_t Extend(const Cell& cell, int64_t limit) {
    const uint64_t row = cell.from - sides_[0].window_begin;
    const uint64_t column = cell.to - sides_[1].window_begin;
    if (row < sides_[0].window.size() && column < sides_[1].window.size() &&
        sides_[0].window[row] != sides_[1].window[column]) {
      return 0;
    }
    return ExtendSlowly(cell, limit);
  }
  const absl::Status& status() const { return status_; }

 private:
  struct Side {
    Symbol root;
    // Decoded windows by their first position, and the one in use.
    absl::flat_hash_map<int64_t, std::vector<uint32_t>> windows;
    absl::Span<const uint32_t> window;
    int64_t window_begin = 0;
  };

  int64_t ExtendSlowly(const Cell& cell, int64_t limit);
  // The decoded letters from `position` to the end of its window.
  absl::Span<const uint32_t> LettersAt(Side& side, int64_t position);
  absl::Status Decode(const Symbol& root, int64_t begin,
                      std::vector<uint32_t>& window);
  absl::StatusOr<int64_t> CommonPrefix(const Cell& cell, int64_t limit);

  Grammar* grammar_;
  RunContext* ctx_;
  Unit unit_;
  std::array<Side, 2> sides_;
  Comparer comparer_;
  absl::Status status_;
};

// The letters of two whole symbols.
// Errors: Unimplemented if one begins or ends inside a character.
absl::StatusOr<Letters> LettersOf(Grammar& grammar, const Symbol& from,
                                  const Symbol& to, Unit unit);

}  // namespace stemma
