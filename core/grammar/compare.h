#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/grammar/fingerprint.h"
#include "core/grammar/grammar.h"

namespace stemma {

// Longest common prefixes and suffixes of positions in two symbols, in bytes.
//
// A query walks both trees together. It skips what they share unread, and
// compares the bytes of the rest. Copying can make equal texts that share
// nothing and are far too long to read, so long walks also pay for building
// fingerprints; once those are ready, a binary search ends any long query.
//
// Cost of a query: O(log n) plus the unshared text in the match; amortized, at
// most O(log^2 n) beyond one pass over the distinct symbols.
class Comparer {
 public:
  // The bytes that a query compares before it turns to fingerprints.
  static constexpr int64_t kDefaultPatience = int64_t{1} << 16;

  Comparer(Grammar* grammar, const Symbol& a, const Symbol& b,
           int64_t patience = kDefaultPatience)
      : grammar_(grammar), roots_{a, b}, patience_(patience) {}

  // The common prefix of the texts that start at the two offsets, up to
  // `limit`. Errors: OutOfRange for an offset outside its text.
  absl::StatusOr<int64_t> CommonPrefix(int64_t a_begin, int64_t b_begin,
                                       int64_t limit = kMaxBytes);

  // The same for the common suffix of the texts that end at the two offsets.
  absl::StatusOr<int64_t> CommonSuffix(int64_t a_end, int64_t b_end,
                                       int64_t limit = kMaxBytes);

 private:
  struct Query {
    std::array<int64_t, 2> at;
    int64_t limit;
    bool backward;

    int64_t Offset(int side, int64_t length) const {
      return at[side] + (backward ? -length : length);
    }
  };

  // The unread symbols of one side, nearest last.
  using Pending = std::vector<Symbol>;

  absl::StatusOr<int64_t> Answer(const Query& query);
  absl::Status Seek(const Query& query, int64_t matched);
  absl::Status Descend(Pending& pending, bool backward);
  // Adds to `matched`. Returns false if `budget` ran out before the answer.
  absl::StatusOr<bool> Walk(const Query& query, int64_t budget,
                            int64_t& matched);
  absl::StatusOr<int64_t> EqualBytes(const Symbol& a, const Symbol& b,
                                     int64_t bytes, bool backward);
  absl::StatusOr<bool> PrepareFingerprints();
  // A matching length within a leaf's length of the answer.
  absl::StatusOr<int64_t> Bisect(const Query& query, int64_t matched);

  Grammar* grammar_;
  std::array<Symbol, 2> roots_;
  int64_t patience_;
  std::array<Pending, 2> pending_;
  int64_t hashing_budget_ = 0;
  int64_t long_walks_ = 0;
  std::optional<Fingerprints> fingerprints_;
};

// Whether two symbols spell the same text.
absl::StatusOr<bool> SameText(Grammar& grammar, const Symbol& a,
                              const Symbol& b);

}  // namespace stemma
