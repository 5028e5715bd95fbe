#include "core/changes/merge_moves.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "core/match/match.h"

namespace stemma {
namespace {

// A run of equal words is found from a phrase of one of these lengths that each
// text has once.
constexpr std::array<int64_t, 3> kSeedWords = {1, 4, 12};
// The longest edit inside a moved block, and at one of its ends.
constexpr int64_t kInnerEditWords = 16;
constexpr int64_t kEdgeEditWords = 8;
constexpr int64_t kNoWord = -1;

// Indices of the two texts here.
constexpr size_t kOld = 0;
constexpr size_t kNew = 1;

class MoveFinder {
 public:
  MoveFinder(const ZoneWords& base, const ZoneWords& side,
             const Changes& changes, int64_t least_bytes)
      : texts_{&base, &side}, least_bytes_(least_bytes) {
    for (const size_t t : {kOld, kNew}) {
      partners_[t].assign(texts_[t]->size(), kNoWord);
      tiled_[t].assign(texts_[t]->size(), false);
    }
    Cell at;
    const auto keep_until = [&](int64_t end) {
      for (; at.from < end; at = at + Cell{1, 1}) {
        partners_[kOld][at.from] = at.to;
        partners_[kNew][at.to] = at.from;
      }
    };
    for (const Box& change : changes) {
      keep_until(change.begin.from);
      at = change.end;
    }
    keep_until(base.size());
  }

  std::vector<Box> Find() {
    std::vector<Match> runs;
    for (const int64_t words : kSeedWords) AddRuns(words, runs);
    std::vector<Match> tiles = Tile(std::move(runs));
    std::erase_if(tiles, [&](const Match& tile) { return !HasMoved(tile); });
    std::sort(tiles.begin(), tiles.end(),
              [](const Match& a, const Match& b) { return a.to < b.to; });
    std::vector<Box> blocks;
    for (const Match& tile : tiles) {
      const Box box{{tile.from, tile.to}, {tile.from_end(), tile.to_end()}};
      if (!blocks.empty() && IsInnerEdit({blocks.back().end, box.begin})) {
        Claim({blocks.back().end, box.begin});
        blocks.back().end = box.end;
      } else {
        blocks.push_back(box);
      }
    }
    for (Box& block : blocks) {
      block = {LineEdge(block.begin, -1), LineEdge(block.end, 1)};
      Claim(block);
    }
    return blocks;
  }

 private:
  bool Same(int64_t from, int64_t to) const {
    return !texts_[kOld]->IsWall(from) &&
           texts_[kOld]->letters()[from] == texts_[kNew]->letters()[to];
  }
  bool IsBoundary(const Match& run, int64_t offset) const {
    return texts_[kOld]->IsBoundary(run.from + offset) &&
           texts_[kNew]->IsBoundary(run.to + offset);
  }
  bool BreaksLine(const Match& run, int64_t offset) const {
    return texts_[kOld]->BreaksLine(run.from + offset) &&
           texts_[kNew]->BreaksLine(run.to + offset);
  }

  // Where each text has the phrases of that many words that both have once, in
  // the order of the new text.
  std::vector<Cell> Seeds(int64_t words) const {
    constexpr int64_t kRepeated = -2;
    constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;
    const auto hash_at = [&](size_t t, int64_t at) {
      uint64_t hash = 0;
      for (int64_t i = at; i < at + words; ++i) {
        hash = (hash ^ (hash >> 29) ^ texts_[t]->letters()[i]) * kMultiplier;
      }
      return hash;
    };
    absl::flat_hash_map<uint64_t, Cell> places;
    for (int64_t at = 1; at + words < texts_[kOld]->size(); ++at) {
      const auto [place, added] =
          places.try_emplace(hash_at(kOld, at), Cell{at, kNoWord});
      if (!added) place->second.to = kRepeated;
    }
    for (int64_t at = 1; at + words < texts_[kNew]->size(); ++at) {
      const auto place = places.find(hash_at(kNew, at));
      if (place == places.end()) continue;
      place->second.to = place->second.to == kNoWord ? at : kRepeated;
    }
    std::vector<Cell> seeds;
    for (const auto& [hash, place] : places) {
      if (place.to >= 0) seeds.push_back(place);
    }
    std::sort(seeds.begin(), seeds.end(),
              [](const Cell& a, const Cell& b) { return a.to < b.to; });
    return seeds;
  }

  // The first words of the next sentence often match by chance, so a run's
  // unfinished sentences have to count by themselves.
  void AddParts(const Match& run, std::vector<Match>& runs) const {
    int64_t first = 0;
    int64_t last = run.length;
    while (first < last && !IsBoundary(run, first)) ++first;
    while (last > first && !IsBoundary(run, last)) --last;
    for (const Match& part :
         {Match{run.from, run.to, first},
          Match{run.from + first, run.to + first, last - first},
          run.Skip(last)}) {
      if (Counts(part)) runs.push_back(part);
    }
  }

  bool Counts(const Match& run) const {
    if (run.length == 0) return false;
    const ByteRange bytes = texts_[kOld]->Words(run.from, run.from_end());
    return bytes.end - bytes.begin >= least_bytes_ ||
           (BreaksLine(run, 0) && BreaksLine(run, run.length));
  }

  void AddRuns(int64_t seed_words, std::vector<Match>& runs) const {
    absl::flat_hash_map<int64_t, int64_t> ends;  // By diagonal.
    for (const Cell& seed : Seeds(seed_words)) {
      int64_t& end = ends[seed.to - seed.from];
      if (seed.to < end || !Same(seed.from, seed.to)) continue;
      Match run{seed.from, seed.to, 1};
      while (Same(run.from - 1, run.to - 1)) run = run.Skip(-1);
      while (Same(run.from_end(), run.to_end())) ++run.length;
      end = run.to_end();
      AddParts(run, runs);
    }
  }

  void Claim(const Box& box) {
    std::fill_n(tiled_[kOld].begin() + box.begin.from, box.rows(), true);
    std::fill_n(tiled_[kNew].begin() + box.begin.to, box.columns(), true);
  }

  // Gives each word to the longest run that has it.
  std::vector<Match> Tile(std::vector<Match> runs) {
    std::sort(runs.begin(), runs.end(), [](const Match& a, const Match& b) {
      return std::tie(b.length, a.from, a.to) <
             std::tie(a.length, b.from, b.to);
    });
    runs.erase(std::unique(runs.begin(), runs.end()), runs.end());
    std::vector<Match> tiles;
    for (Match rest : runs) {
      while (rest.length > 0) {
        Match tile{rest.from, rest.to, 0};
        while (tile.length < rest.length && !tiled_[kOld][tile.from_end()] &&
               !tiled_[kNew][tile.to_end()]) {
          ++tile.length;
        }
        if (Counts(tile)) {
          tiles.push_back(tile);
          Claim({{tile.from, tile.to}, {tile.from_end(), tile.to_end()}});
        }
        rest = rest.Skip(tile.length + 1);
      }
    }
    return tiles;
  }

  // Whole sentences that changed places have moved, however alike they are.
  bool HasMoved(const Match& tile) const {
    const bool whole = IsBoundary(tile, 0) && IsBoundary(tile, tile.length);
    for (const size_t t : {kOld, kNew}) {
      const int64_t begin = t == kOld ? tile.from : tile.to;
      const int64_t there = t == kOld ? tile.to : tile.from;
      int64_t in_place = 0;
      for (int64_t i = 0; i < tile.length; ++i) {
        const int64_t partner = partners_[t][begin + i];
        if (partner == kNoWord) continue;
        if (partner == there + i || !whole || !tiled_[1 - t][partner]) {
          ++in_place;
        }
      }
      if (2 * in_place >= tile.length) return false;
    }
    return true;
  }

  bool IsFree(size_t t, int64_t word) const {
    return !tiled_[t][word] && !texts_[t]->IsWall(word);
  }

  bool IsInnerEdit(const Box& between) const {
    if (between.rows() < 0 ||
        between.MaxCost(Costs::kLevenshtein) > kInnerEditWords) {
      return false;
    }
    for (int64_t i = between.begin.from; i < between.end.from; ++i) {
      if (!IsFree(kOld, i)) return false;
    }
    for (int64_t i = between.begin.to; i < between.end.to; ++i) {
      if (!IsFree(kNew, i)) return false;
    }
    return true;
  }

  // The next line break in that direction, if both texts reach one over a few
  // words that nothing else explains; otherwise `edge`.
  Cell LineEdge(const Cell& edge, int64_t step) const {
    std::array<int64_t, 2> gaps = {edge.from, edge.to};
    for (const size_t t : {kOld, kNew}) {
      for (int64_t taken = 0; !texts_[t]->BreaksLine(gaps[t]); ++taken) {
        const int64_t word = step < 0 ? gaps[t] - 1 : gaps[t];
        if (taken == kEdgeEditWords || !IsFree(t, word) ||
            partners_[t][word] != kNoWord) {
          return edge;
        }
        gaps[t] += step;
      }
    }
    return {gaps[kOld], gaps[kNew]};
  }

  std::array<const ZoneWords*, 2> texts_;
  int64_t least_bytes_;
  // The word that the alignment pairs each with.
  std::array<std::vector<int64_t>, 2> partners_;
  std::array<std::vector<bool>, 2> tiled_;
};

}  // namespace

std::vector<Box> FindMovedBlocks(const ZoneWords& base, const ZoneWords& side,
                                 const Changes& changes, int64_t least_bytes) {
  const auto removes = [](const Box& change) { return change.rows() > 0; };
  const auto adds = [](const Box& change) { return change.columns() > 0; };
  if (std::none_of(changes.begin(), changes.end(), removes) ||
      std::none_of(changes.begin(), changes.end(), adds)) {
    return {};
  }
  return MoveFinder(base, side, changes, least_bytes).Find();
}

}  // namespace stemma
