#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/grammar/grammar.h"

namespace stemma {

// Karp-Rabin fingerprints of symbols: a text read as a polynomial modulo the
// prime 2^127 - 1, at two points drawn at random for each object.
//
// Different texts of at most kMaxBytes < 2^60 bytes agree at one point with
// probability below 2^-67, and at both below 2^-134. Even 2^50 comparisons
// therefore hold a false match with probability below 2^-84.
class Fingerprints {
 public:
  // A residue at each of the two points.
  using Residues = std::array<__uint128_t, 2>;

  struct Print {
    Residues value{0, 0};
    Residues shift{1, 1};  // The point to the power of the text's length.
  };

  explicit Fingerprints(Grammar* grammar);

  // Works toward the print of `root` until `budget`, which loses one for each
  // byte hashed, is spent. Returns whether it got there; a later call goes on.
  // Cost in all: linear in the distinct symbols under `root`.
  absl::StatusOr<bool> Prepare(const Symbol& root, int64_t& budget);

  // The print of the first `bytes` bytes of a prepared root. Cost: O(log n).
  absl::StatusOr<Print> Prefix(const Symbol& root, int64_t bytes);

  // Whether the text between two prefixes of one root equals the equally long
  // text between two prefixes of another.
  static bool SameText(const Print& a_begin, const Print& a_end,
                       const Print& b_begin, const Print& b_end);

 private:
  Print OfBytes(std::string_view bytes) const;

  Grammar* grammar_;
  std::vector<Residues> powers_;
  absl::flat_hash_map<Symbol, Print> prints_;
};

}  // namespace stemma
