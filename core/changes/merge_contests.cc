#include "core/changes/merge_contests.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "absl/container/flat_hash_set.h"

namespace stemma {
namespace {

constexpr int64_t kPhraseWords = 4;
constexpr int64_t kNearWords = 12;

// How many of the base's words [begin, end) the changes remove.
int64_t RemovedAmong(const Changes& changes, int64_t begin, int64_t end) {
  int64_t removed = 0;
  for (auto change = FirstReaching(changes, begin);
       change != changes.end() && change->begin.from < end; ++change) {
    removed +=
        std::min(end, change->end.from) - std::max(begin, change->begin.from);
  }
  return removed;
}

void FindContestedMoves(WordMerge& merge, std::vector<MergeZone>& zones) {
  const ZoneWords& base = merge.words.sides[kBaseSide];
  std::vector<size_t> targets;
  for (const int mover : kBothSides) {
    for (const Box& move : merge.edits[mover].moves) {
      // Where lines merge, a phrase that recurs is not reason enough.
      const bool sure =
          zones[base.ZoneOf(move.begin.from)].disputed ||
          (base.BreaksLine(move.begin.from) && base.BreaksLine(move.end.from));
      if (sure && RemovedAmong(merge.edits[1 - mover].changes, move.begin.from,
                               move.end.from) == move.rows()) {
        merge.contested[mover].push_back(move.begin.to);
        targets.push_back(merge.words.sides[mover].ZoneOf(move.begin.to));
      }
    }
  }
  for (const size_t zone : targets) zones[zone].disputed = true;
}

using Phrase = std::array<uint32_t, kPhraseWords>;

// Those that hold an added word.
absl::flat_hash_set<Phrase> PhrasesAdded(const ZoneWords& words,
                                         const Box& change) {
  absl::flat_hash_set<Phrase> phrases;
  for (int64_t at = std::max<int64_t>(0, change.begin.to - kPhraseWords + 1);
       at < change.end.to && at + kPhraseWords <= words.size(); ++at) {
    Phrase phrase;
    std::copy_n(words.letters().begin() + at, kPhraseWords, phrase.begin());
    phrases.insert(phrase);
  }
  return phrases;
}

// Whether the longer of two changes has half the phrases of the shorter.
bool AddAlike(const MergeWords& words, const Box& ours, const Box& theirs) {
  const auto our = PhrasesAdded(words.sides[kOurSide], ours);
  const auto their = PhrasesAdded(words.sides[kTheirSide], theirs);
  const size_t common =
      std::count_if(our.begin(), our.end(),
                    [&](const Phrase& p) { return their.contains(p); });
  return common > 0 && 2 * common >= std::min(our.size(), their.size());
}

void FindDoubleAdditions(WordMerge& merge) {
  const ZoneWords& base = merge.words.sides[kBaseSide];
  const Changes& all_theirs = merge.edits[kTheirSide].changes;
  for (const Box& ours : merge.edits[kOurSide].changes) {
    if (ours.shift() <= 0) continue;
    for (auto theirs = FirstReaching(all_theirs, ours.begin.from - kNearWords);
         theirs != all_theirs.end() &&
         theirs->begin.from <= ours.end.from + kNearWords;
         ++theirs) {
      const bool apart = theirs->end.from <= ours.begin.from ||
                         theirs->begin.from >= ours.end.from;
      if (apart && theirs->shift() > 0 &&
          base.ZoneOf(theirs->begin.from) == base.ZoneOf(ours.begin.from) &&
          AddAlike(merge.words, ours, *theirs)) {
        merge.contested[kOurSide].push_back(ours.begin.to);
        merge.contested[kTheirSide].push_back(theirs->begin.to);
      }
    }
  }
}

// An insertion within a line may fit as well a few words further on, or back.
void FindSlidingContacts(WordMerge& merge, int side) {
  const ZoneWords& words = merge.words.sides[side];
  const Changes& others = merge.edits[1 - side].changes;
  for (const Box& change : merge.edits[side].changes) {
    if (change.rows() > 0 || words.IsBoundary(change.begin.to) ||
        words.IsBoundary(change.end.to)) {
      continue;
    }
    const auto repeats = [&](int64_t step) {
      const int64_t word = change.begin.to + step;
      return !words.IsWall(word) && std::abs(step) <= kNearWords &&
             words.letters()[word] == words.letters()[change.end.to + step];
    };
    int64_t back = 0;
    int64_t on = 0;
    while (repeats(-back - 1)) ++back;
    while (repeats(on)) ++on;
    const auto other = FirstReaching(others, change.begin.from - back);
    if (other != others.end() && other->begin.from <= change.begin.from + on) {
      merge.contested[side].push_back(change.begin.to);
    }
  }
}

}  // namespace

void FindContests(WordMerge& merge, std::vector<MergeZone>& zones) {
  FindContestedMoves(merge, zones);
  FindDoubleAdditions(merge);
  for (const int side : kBothSides) FindSlidingContacts(merge, side);
  for (std::vector<int64_t>& words : merge.contested) {
    std::sort(words.begin(), words.end());
  }
}

}  // namespace stemma
