// Exact matches between two texts, `from` and `to`.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/types/span.h"

namespace stemma {

struct Match {
  int64_t from = 0;
  int64_t to = 0;
  int64_t length = 0;

  int64_t from_end() const { return from + length; }
  int64_t to_end() const { return to + length; }

  // Drops the first `count` positions.
  Match Skip(int64_t count) const {
    return {from + count, to + count, length - count};
  }

  friend bool operator==(const Match&, const Match&) = default;
};

// Appends a match, joining it to the last one if it continues it.
inline void AddMatch(const Match& match, std::vector<Match>& matches) {
  if (!matches.empty() && matches.back().from_end() == match.from &&
      matches.back().to_end() == match.to) {
    matches.back().length += match.length;
  } else {
    matches.push_back(match);
  }
}

// Finds long matches by hashing blocks of `block_bytes`, whatever the line
// structure. They are in order and disjoint in `to`, but may come from
// anywhere in `from`. This is a heuristic: each match is true, and some may be
// missed. Cost: O(n log n) at worst, linear in practice.
std::vector<Match> HashMatches(std::string_view from, std::string_view to,
                               int64_t block_bytes);

// Picks from matches that are in order and disjoint in `to` a chain that is
// also so in `from`, and covers as much as it can. Overlaps are trimmed.
// Cost: O(m log m) for m matches.
std::vector<Match> LongestChain(absl::Span<const Match> matches);

}  // namespace stemma
