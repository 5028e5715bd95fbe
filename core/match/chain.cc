#include <algorithm>
#include <iterator>

#include "absl/container/btree_map.h"
#include "core/match/match.h"

namespace stemma {
namespace {

struct ChainEnd {
  int64_t covered = 0;
  int64_t last = -1;  // The index of the chain's last match.
};

}  // namespace

std::vector<Match> LongestChain(absl::Span<const Match> matches) {
  // The best chain for each end in `from`. Later ends cover strictly more.
  absl::btree_map<int64_t, ChainEnd> best = {{0, {}}};
  std::vector<int64_t> previous(matches.size());
  for (int64_t i = 0; i < std::ssize(matches); ++i) {
    const Match& match = matches[i];
    const auto overlapping = best.upper_bound(match.from);
    ChainEnd base = std::prev(overlapping)->second;
    // A chain that ends inside the match loses the overlap. The first such
    // chain and the last are the likely ones; trying all would be quadratic.
    if (overlapping != best.end() && overlapping->first < match.from_end()) {
      for (const auto& chain :
           {overlapping, std::prev(best.lower_bound(match.from_end()))}) {
        const int64_t kept =
            chain->second.covered - (chain->first - match.from);
        if (kept > base.covered) base = {kept, chain->second.last};
      }
    }
    previous[i] = base.last;
    const int64_t covered = base.covered + match.length;
    if (std::prev(best.upper_bound(match.from_end()))->second.covered >=
        covered) {
      continue;
    }
    auto later =
        best.insert_or_assign(match.from_end(), ChainEnd{covered, i}).first;
    for (++later; later != best.end() && later->second.covered <= covered;) {
      later = best.erase(later);
    }
  }

  std::vector<Match> chain;
  for (int64_t i = best.rbegin()->second.last; i >= 0; i = previous[i]) {
    const int64_t taken = previous[i] < 0 ? 0 : matches[previous[i]].from_end();
    chain.push_back(
        matches[i].Skip(std::max<int64_t>(0, taken - matches[i].from)));
  }
  std::reverse(chain.begin(), chain.end());
  return chain;
}

}  // namespace stemma
