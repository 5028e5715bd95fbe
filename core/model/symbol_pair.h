#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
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
  const Symbol& from() const { return from_; }
  const Symbol& to() const { return to_; }
  Box whole() const {
    return {{}, {from().size.In(unit_), to().size.In(unit_)}};
  }
  bool letters_are_bytes() const {
    return whole().end == Cell{from_.size.bytes, to_.size.bytes};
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

  // How many letters agree from `cell` on, or before it, up to `limit`.
  // Cost: as for Comparer.
  absl::StatusOr<int64_t> CommonPrefix(const Cell& cell, int64_t limit);
  absl::StatusOr<int64_t> CommonSuffix(const Cell& cell, int64_t limit);

 private:
  // The bytes of `from` that hold at least this many letters.
  int64_t MostBytes(int64_t letters) const;

  Grammar* grammar_;
  RunContext* ctx_;
  Unit unit_;
  Symbol from_;
  Symbol to_;
  Comparer comparer_;
};

// The letters of two whole symbols.
// Errors: Unimplemented if one begins or ends inside a character.
absl::StatusOr<Letters> LettersOf(Grammar& grammar, const Symbol& from,
                                  const Symbol& to, Unit unit);

}  // namespace stemma
