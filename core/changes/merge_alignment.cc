#include "core/changes/merge_alignment.h"

#include <algorithm>
#include <array>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/changes/merge_moves.h"
#include "core/changes/sliding.h"
#include "core/unit/flat.h"

namespace stemma {
namespace {

// Words of the base, and of a side, that are to match nothing.
using WordMasks = std::array<std::vector<bool>, 2>;

// A change reads best, and is likeliest to be what was meant, if it begins and
// ends where paragraphs, lines or sentences do.
int MeritOfPlace(const ZoneWords& base, const ZoneWords& side, const Box& box) {
  const auto merit = [](const ZoneWords& words, int64_t gap) {
    return static_cast<int>(words.PartingAt(gap)) +
           (words.IsBoundary(gap) ? 1 : 0);
  };
  return box.rows() > 0
             ? merit(base, box.begin.from) + merit(base, box.end.from)
             : merit(side, box.begin.to) + merit(side, box.end.to);
}

// Numbers a zone's words from 0, so that the engines' tables stay small. Masked
// words get a letter that the other text lacks.
Letters LettersOfZone(const ZoneWords& base, const ZoneWords& side,
                      const Box& zone, const WordMasks& masks) {
  absl::flat_hash_map<uint32_t, uint32_t> numbers;
  Letters letters{.alphabet = 2};
  const auto number = [&](uint32_t letter) {
    const auto [known, added] = numbers.try_emplace(letter, letters.alphabet);
    if (added) ++letters.alphabet;
    return known->second;
  };
  for (int64_t i = zone.begin.from; i < zone.end.from; ++i) {
    letters.from.push_back(masks[0][i] ? 0 : number(base.letters()[i]));
  }
  for (int64_t i = zone.begin.to; i < zone.end.to; ++i) {
    letters.to.push_back(masks[1][i] ? 1 : number(side.letters()[i]));
  }
  return letters;
}

absl::StatusOr<Changes> AlignZones(const ZoneWords& base, const ZoneWords& side,
                                   const std::vector<Box>& moves,
                                   RunContext& ctx) {
  WordMasks masks = {std::vector<bool>(base.size()),
                     std::vector<bool>(side.size())};
  for (const Box& move : moves) {
    std::fill_n(masks[0].begin() + move.begin.from, move.rows(), true);
    std::fill_n(masks[1].begin() + move.begin.to, move.columns(), true);
  }
  Changes changes;
  for (size_t z = 1; z < base.walls().size(); ++z) {
    const Box zone{{base.walls()[z - 1] + 1, side.walls()[z - 1] + 1},
                   {base.walls()[z], side.walls()[z]}};
    const Letters letters = LettersOfZone(base, side, zone, masks);
    if (letters.from == letters.to) continue;
    ASSIGN_OR_RETURN(const Changes found, FlatChanges(letters, ctx));
    const auto merit = [&](const Box& box) {
      return MeritOfPlace(base, side,
                          {zone.begin + box.begin, zone.begin + box.end});
    };
    AddShifted(SlideChanges(letters, found, merit), zone.begin, changes);
  }
  return changes;
}

// A rewritten passage keeps a few words by chance. They are not the same words
// any more, and the other side's edit of one must not land there.
Changes WithoutChanceMatches(const ZoneWords& base, const Changes& changes) {
  constexpr int64_t kMostChanceWords = 3;
  const auto size = [](const Box& box) {
    return box.MaxCost(Costs::kLevenshtein);
  };
  Changes joined;
  for (Box change : changes) {
    while (!joined.empty()) {
      const Box& last = joined.back();
      const int64_t between = change.begin.from - last.end.from;
      if (between > kMostChanceWords ||
          std::min(size(last), size(change)) <= 2 * between ||
          base.ZoneOf(last.end.from) != base.ZoneOf(change.begin.from)) {
        break;
      }
      change.begin = last.begin;
      joined.pop_back();
    }
    joined.push_back(change);
  }
  return joined;
}

std::vector<int64_t> ParagraphBreaks(const ZoneWords& words, int64_t first,
                                     int64_t last) {
  std::vector<int64_t> gaps;
  for (int64_t gap = first; gap <= last; ++gap) {
    if (words.PartingAt(gap) == Parting::kParagraph) gaps.push_back(gap);
  }
  return gaps;
}

// To edit the end of a paragraph and the start of the next is two changes, and
// either paragraph may have been moved by the other side.
Changes ByParagraph(const ZoneWords& base, const ZoneWords& side,
                    const Changes& changes) {
  Changes split;
  for (Box change : changes) {
    const auto from = ParagraphBreaks(base, change.begin.from, change.end.from);
    const auto to = ParagraphBreaks(side, change.begin.to, change.end.to);
    for (size_t i = 0; i < from.size() && from.size() == to.size(); ++i) {
      const Cell cut{from[i], to[i]};
      if (cut != change.begin) split.push_back(change.Until(cut));
      change.begin = cut;
    }
    if (change.size() > 0) split.push_back(change);
  }
  return split;
}

Changes WordForWord(const Changes& changes) {
  Changes split;
  for (const Box& change : changes) {
    if (change.shift() != 0) {
      split.push_back(change);
      continue;
    }
    for (Cell at = change.begin; at != change.end; at = at + Cell{1, 1}) {
      split.push_back({at, at + Cell{1, 1}});
    }
  }
  return split;
}

}  // namespace

absl::StatusOr<SideEdits> AlignSide(const MergeWords& words, int side,
                                    int64_t least_moved_bytes,
                                    RunContext& ctx) {
  const ZoneWords& from = words.sides[kBaseSide];
  const ZoneWords& to = words.sides[side];
  SideEdits edits;
  ASSIGN_OR_RETURN(edits.changes, AlignZones(from, to, {}, ctx));
  edits.moves = FindMovedBlocks(from, to, edits.changes, least_moved_bytes);
  if (!edits.moves.empty()) {
    ASSIGN_OR_RETURN(edits.changes, AlignZones(from, to, edits.moves, ctx));
  }
  edits.changes = WordForWord(
      ByParagraph(from, to, WithoutChanceMatches(from, edits.changes)));
  return edits;
}

}  // namespace stemma
