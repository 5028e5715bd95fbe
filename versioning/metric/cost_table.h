// Reading tables of costs and matrices of scores. docs/costs.md gives both
// formats.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/text/decimal.h"

namespace stemma {

// One side of a line of a table.
struct CostField {
  enum class Kind { kNone, kAny, kText };

  Kind kind = Kind::kNone;
  std::string text;

  friend bool operator==(const CostField&, const CostField&) = default;
  friend bool operator<(const CostField& a, const CostField& b) {
    return std::tie(a.kind, a.text) < std::tie(b.kind, b.text);
  }
};

// The cost or the score of turning `from` into `to`.
struct CostRule {
  CostField from;
  CostField to;
  Decimal value;
  int64_t line = 0;
};

// Reads a table however a spreadsheet saved it. Each rule is there once, and
// costs more than 0. Errors: InvalidArgument or OutOfRange, naming the line.
absl::StatusOr<std::vector<CostRule>> ParseCostTable(std::string_view text);

// Reads a matrix in NCBI's format, as a rule for each pair of its letters.
// Errors: the same.
absl::StatusOr<std::vector<CostRule>> ParseScoreMatrix(std::string_view text);

// The lines of `text`, which may end in LF, CRLF or CR.
std::vector<std::string_view> SplitLines(std::string_view text);

}  // namespace stemma
