#include "core/changes/merge_carry.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"

namespace stemma {
namespace {

// What a side that left words [begin, end) of the base in their place has made
// of them. Nothing if a change crosses their edge, or no word is left.
std::optional<ByteRange> CounterpartOf(const ZoneWords& words,
                                       const Changes& changes, int64_t begin,
                                       int64_t end) {
  auto change = FirstReaching(changes, begin);
  int64_t shift = change == changes.begin()
                      ? 0
                      : (change - 1)->end.to - (change - 1)->end.from;
  // Words added at an edge belong to the neighbour that they are closer to.
  const auto leaning = [&] {
    return static_cast<int>(words.PartingAt(change->begin.to)) -
           static_cast<int>(words.PartingAt(change->end.to));
  };
  if (change != changes.end() && change->end.from == begin &&
      (change->rows() > 0 || leaning() <= 0)) {
    shift += (change++)->shift();
  }
  const int64_t first = begin + shift;
  for (; change != changes.end() && change->begin.from <= end; ++change) {
    if (change->begin.from == end && (change->rows() > 0 || leaning() >= 0)) {
      break;
    }
    if (change->begin.from < begin || change->end.from > end) {
      return std::nullopt;
    }
    shift += change->shift();
  }
  if (first == end + shift) return std::nullopt;
  return words.Words(first, end + shift);
}

struct CarriedBlock {
  int mover = kOurSide;
  ThreeOf<ByteRange> bytes;
  bool overlaps = false;
  ThreeOf<Patchwork> replacements;  // For those bytes of the two sides.
};

std::vector<CarriedBlock> FindEditedBlocks(
    const WordMerge& merge, const std::vector<MergeZone>& zones) {
  const ThreeOf<ZoneWords>& words = merge.words.sides;
  std::vector<CarriedBlock> blocks;
  for (const int mover : kBothSides) {
    const int editor = 1 - mover;
    for (const Box& move : merge.edits[mover].moves) {
      if (!zones[words[kBaseSide].ZoneOf(move.begin.from)].disputed) continue;
      const std::optional<ByteRange> edited =
          CounterpartOf(words[editor], merge.edits[editor].changes,
                        move.begin.from, move.end.from);
      if (!edited) continue;
      CarriedBlock block{mover};
      block.bytes[kBaseSide] =
          words[kBaseSide].Words(move.begin.from, move.end.from);
      block.bytes[mover] = words[mover].Words(move.begin.to, move.end.to);
      block.bytes[editor] = *edited;
      if (merge.texts[editor].View(*edited) !=
          merge.texts[kBaseSide].View(block.bytes[kBaseSide])) {
        blocks.push_back(std::move(block));
      }
    }
  }
  return blocks;
}

void SortBlocksIn(int side, std::vector<CarriedBlock>& blocks) {
  std::sort(blocks.begin(), blocks.end(), [&](const auto& a, const auto& b) {
    return a.bytes[side].begin < b.bytes[side].begin;
  });
}

// Blocks overlap if one was moved into the other.
void DropOverlapping(std::vector<CarriedBlock>& blocks) {
  for (const int side : kBothSides) {
    SortBlocksIn(side, blocks);
    CarriedBlock* furthest = nullptr;
    for (CarriedBlock& block : blocks) {
      const int64_t reached =
          furthest == nullptr ? 0 : furthest->bytes[side].end;
      if (furthest != nullptr && block.bytes[side].begin < reached) {
        block.overlaps = furthest->overlaps = true;
      }
      if (block.bytes[side].end > reached) furthest = &block;
    }
  }
  std::erase_if(blocks, [](const CarriedBlock& b) { return b.overlaps; });
}

}  // namespace

absl::StatusOr<std::optional<ThreeOf<Patchwork>>> CarryEdits(
    const WordMerge& merge, const std::vector<MergeZone>& zones,
    BlockMerger merge_block) {
  std::vector<CarriedBlock> edited = FindEditedBlocks(merge, zones);
  DropOverlapping(edited);
  std::vector<CarriedBlock> blocks;
  for (CarriedBlock& block : edited) {
    ThreeOf<Patchwork> parts;
    for (size_t side = 0; side < 3; ++side) {
      parts[side] = merge.texts[side].Slice(block.bytes[side]);
    }
    ASSIGN_OR_RETURN(MergeDraft merged, merge_block(parts));
    if (!merged.clashes.empty()) continue;
    merged.text.MarkCarried();
    block.replacements[block.mover] = std::move(merged.text);
    block.replacements[1 - block.mover] = std::move(parts[kBaseSide]);
    blocks.push_back(std::move(block));
  }
  if (blocks.empty()) return std::nullopt;
  ThreeOf<Patchwork> texts;
  texts[kBaseSide] = merge.texts[kBaseSide];
  for (const int side : kBothSides) {
    SortBlocksIn(side, blocks);
    int64_t done = 0;
    for (const CarriedBlock& block : blocks) {
      texts[side].Append(merge.texts[side], {done, block.bytes[side].begin});
      texts[side].Append(block.replacements[side]);
      done = block.bytes[side].end;
    }
    texts[side].Append(merge.texts[side], {done, merge.texts[side].size()});
  }
  return texts;
}

}  // namespace stemma
