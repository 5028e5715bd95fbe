#include "core/grammar/shared.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <memory>
#include <tuple>

#include "core/base/status.h"

namespace stemma {
namespace {

struct Occurrence {
  Symbol symbol;
  int64_t position;
  int side;  // 0 in `from`, 1 in `to`.
};

using Occurrences = std::vector<Occurrence>;

// Opens the rules of both sides from the heaviest down, so that a shared rule
// is met on both before either opens it.
class SharedSearch {
 public:
  SharedSearch(Grammar& grammar, const SymbolRange& from, const SymbolRange& to)
      : grammar_(grammar), stretches_{from, to} {
    Add({from.root, 0, 0});
    Add({to.root, 0, 1});
  }

  absl::StatusOr<std::vector<Match>> Run(int64_t max_rules) {
    for (size_t level = levels_.size() - 1; level > 0; --level) {
      if (waiting_[0] == 0 || waiting_[1] == 0) break;
      for (const Occurrence& single : TakeUnshared(level)) {
        if (max_rules-- <= 0) return Finish();
        ASSIGN_OR_RETURN(const Children children,
                         grammar_.Expand(single.symbol));
        Add({children.left, single.position, single.side});
        Add({children.right, single.position + children.left.size.bytes,
             single.side});
      }
    }
    MatchSlices(TakeUnshared(0));
    return Finish();
  }

 private:
  // Weights within a level differ by less than 4/3, so none is another's child.
  static size_t LevelOf(int64_t leaves) {
    const auto weight = static_cast<uint64_t>(leaves);
    const size_t top = std::bit_width(weight) - 1;
    return 4 * top + ((weight * 4 >> top) & 3);
  }

  void Add(const Occurrence& occurrence) {
    const SymbolRange& stretch = stretches_[occurrence.side];
    if (occurrence.position >= stretch.end ||
        occurrence.position + occurrence.symbol.size.bytes <= stretch.begin ||
        occurrence.symbol.empty()) {
      return;
    }
    const size_t level = LevelOf(occurrence.symbol.size.leaves);
    if (level >= levels_.size()) levels_.resize(level + 1);
    levels_[level].push_back(occurrence);
    ++waiting_[occurrence.side];
  }

  // Empties a level: pairs up equal symbols, and returns the rest by id.
  Occurrences TakeUnshared(size_t level) {
    Occurrences all = std::move(levels_[level]);
    levels_[level].clear();
    const auto key = [](const Occurrence& o) {
      return std::tie(o.symbol.id, o.symbol.size.bytes, o.side, o.position);
    };
    std::sort(all.begin(), all.end(),
              [&](const auto& a, const auto& b) { return key(a) < key(b); });
    for (auto group = all.begin(); group != all.end();) {
      const auto end = std::find_if(group, all.end(), [&](const Occurrence& o) {
        return o.symbol != group->symbol;
      });
      const auto middle = std::find_if(
          group, end, [](const Occurrence& o) { return o.side == 1; });
      waiting_[0] -= middle - group;
      waiting_[1] -= end - middle;
      PairUp({&*group, static_cast<size_t>(middle - group)},
             {std::to_address(middle), static_cast<size_t>(end - middle)});
      group = end;
    }
    std::erase_if(all, [](const Occurrence& o) { return o.symbol.empty(); });
    return all;
  }

  // Matches each occurrence on the side with fewer to a near one on the other,
  // in order, and marks both by emptying their symbols.
  void PairUp(absl::Span<Occurrence> few, absl::Span<Occurrence> many) {
    if (few.size() > many.size()) std::swap(few, many);
    size_t next = 0;
    for (size_t i = 0; i < few.size(); ++i, ++next) {
      const auto away = [&](size_t k) {
        return std::abs(many[k].position - few[i].position);
      };
      while (many.size() - next > few.size() - i &&
             away(next + 1) < away(next)) {
        ++next;
      }
      Match match{few[i].position, many[next].position,
                  few[i].symbol.size.bytes};
      if (few[i].side == 1) std::swap(match.from, match.to);
      matches_.push_back(match);
      few[i].symbol = many[next].symbol = {};
    }
  }

  // Leaves that were cut differently still overlap in the stored text.
  void MatchSlices(const Occurrences& leaves) {
    // Copies can pile many leaves on one address; a few partners are enough.
    constexpr size_t kMaxOpen = 4;
    std::array<Occurrences, 2> open;
    for (const Occurrence& leaf : leaves) {
      const uint64_t address = leaf.symbol.id;
      for (const Occurrence& other : open[1 - leaf.side]) {
        const auto skipped = static_cast<int64_t>(address - other.symbol.id);
        if (skipped >= other.symbol.size.bytes) continue;
        Match match{other.position + skipped, leaf.position,
                    std::min(leaf.symbol.size.bytes,
                             other.symbol.size.bytes - skipped)};
        if (leaf.side == 0) std::swap(match.from, match.to);
        matches_.push_back(match);
      }
      Occurrences& own = open[leaf.side];
      if (own.size() == kMaxOpen) own.erase(own.begin());
      own.push_back(leaf);
    }
  }

  // Orders the matches, clips them to the stretches and to each other, and
  // joins those that touch.
  std::vector<Match> Finish() {
    std::sort(matches_.begin(), matches_.end(),
              [](const Match& a, const Match& b) {
                return std::tie(a.to, b.length) < std::tie(b.to, a.length);
              });
    std::vector<Match> result;
    for (Match match : matches_) {
      const int64_t covered =
          result.empty() ? stretches_[1].begin : result.back().to_end();
      match = match.Skip(std::max(
          {int64_t{0}, covered - match.to, stretches_[0].begin - match.from}));
      match.length = std::min({match.length, stretches_[0].end - match.from,
                               stretches_[1].end - match.to});
      if (match.length > 0) AddMatch(match, result);
    }
    return result;
  }

  Grammar& grammar_;
  std::array<SymbolRange, 2> stretches_;
  std::vector<Occurrences> levels_{1};
  std::array<int64_t, 2> waiting_{0, 0};
  std::vector<Match> matches_;
};

}  // namespace

absl::StatusOr<std::vector<Match>> SharedMatches(Grammar& grammar,
                                                 const SymbolRange& from,
                                                 const SymbolRange& to,
                                                 int64_t max_rules) {
  return SharedSearch(grammar, from, to).Run(max_rules);
}

}  // namespace stemma
