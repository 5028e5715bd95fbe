#include "core/estimate/cell_tree.h"

#include <algorithm>
#include <cstdlib>

#include "core/base/status.h"
#include "core/estimate/precision.h"
#include "core/estimate/tree_distance.h"
#include "core/grammar/read.h"
#include "core/model/letters.h"

namespace stemma {
namespace {

// What lies beyond the ends of the new text. No letter is narrowed to it.
constexpr uint8_t kNoLetter = 255;
// A cell with more corners than this, and than a byte of them for each letter,
// keeps none.
constexpr int64_t kFewCorners = 64;

// Follows positions through changes, as the paper's labels do.
class Mover {
 public:
  explicit Mover(const Changes& changes) : changes_(changes), edited_{0} {
    edited_.reserve(changes.size() + 1);
    for (const Box& change : changes) {
      edited_.push_back(edited_.back() + change.MaxCost(Costs::kLevenshtein));
    }
  }

  // A position inside a change goes to its end.
  int64_t Moved(int64_t position) const {
    const int64_t begun = BegunBefore(position);
    if (begun == 0) return position;
    const Cell& end = changes_[begun - 1].end;
    return end.to + std::max<int64_t>(0, position - end.from);
  }

  // The letters of the changes that touch [begin, end].
  int64_t Edited(int64_t begin, int64_t end) const {
    const Box* first = std::ranges::partition_point(
        changes_, [&](const Box& change) { return change.end.from < begin; });
    return edited_[BegunBefore(end + 1)] - edited_[first - changes_.begin()];
  }

 private:
  int64_t BegunBefore(int64_t position) const {
    const Box* after = std::ranges::partition_point(
        changes_,
        [&](const Box& change) { return change.begin.from < position; });
    return after - changes_.begin();
  }

  absl::Span<const Box> changes_;
  std::vector<int64_t> edited_;  // Before each change.
};

// A cell is never pruned, so it must be as large as the precision.
int64_t CellLetters(const TreeScale& scale, const SamplingTuning& tuning) {
  int64_t letters = tuning.leaf_letters;
  while (letters < std::max(tuning.cell_letters, scale.precision)) {
    letters *= tuning.degree;
  }
  return letters;
}

// Takes the values of a built cell, which moves from `begin` to `moved`,
// through the changes of the new text. Returns whether they still hold.
bool FollowNewText(const Mover& columns, int64_t begin, int64_t moved,
                   const TreeScale& scale, const SamplingTuning& tuning,
                   TreeCell& cell) {
  const int64_t end = begin + cell.letters;
  const int64_t edited = columns.Edited(begin + cell.values.front().shift,
                                        end + cell.values.back().shift);
  // Where the cell matches nothing it costs at least half of its letters, and
  // an eighth of that may go unseen.
  cell.wear += edited;
  if (16 * cell.wear * StretchWithin(cell.letters, tuning) > cell.letters) {
    return false;
  }
  for (auto& [shift, value] : cell.values) {
    // Lemma 5.4: a value depends only on the text this near.
    if (edited > 0 && 2 * value < cell.letters &&
        columns.Edited(begin + shift - value, end + shift + value) > 0) {
      return false;
    }
    shift = columns.Moved(begin + shift) - moved;
  }
  // Nothing is known of the shifts that have come into the radius.
  return 2 * cell.values.front().shift <= -scale.radius &&
         2 * cell.values.back().shift >= scale.radius;
}

// Divides each run of cells that have no values into cells of at most `size`.
TreeCells Recut(TreeCells old, int64_t size) {
  TreeCells cells;
  cells.reserve(old.size());
  int64_t open = 0;
  const auto close = [&] {
    for (int64_t count = (open + size - 1) / size; count > 0; --count) {
      cells.push_back({open / count});
      open -= cells.back().letters;
    }
  };
  for (TreeCell& cell : old) {
    if (cell.values.empty()) {
      open += cell.letters;
      continue;
    }
    close();
    cells.push_back(std::move(cell));
  }
  close();
  return cells;
}

// Computes the levels above the cells, from left to right.
class CellJoiner {
 public:
  CellJoiner(Grammar* grammar, const PairKey* pair, const TreeScale& scale,
             uint64_t seed, int64_t limit, RunContext* ctx)
      : grammar_(*grammar),
        pair_(*pair),
        scale_(scale),
        seed_(seed),
        limit_(limit),
        ctx_(*ctx) {}

  // The relaxed values of the node above `cells`, unless floor() > limit.
  absl::StatusOr<ShiftValues> Join(absl::Span<TreeCell> cells) {
    ctx_.Count(&SamplingWork::sample_values, 2 * scale_.radius);
    if (cells.size() == 1) return Visit(cells[0]);
    const auto degree = static_cast<size_t>(ctx_.tuning().sampling.degree);
    size_t group = 1;
    while (group * degree < cells.size()) group *= degree;
    const int64_t begin = position_;
    ShiftValues sums(2 * scale_.radius);
    for (size_t i = 0; i < cells.size() && floor_ <= limit_; i += group) {
      ASSIGN_OR_RETURN(const ShiftValues child, Join(cells.subspan(i, group)));
      AddValues(child, sums);
    }
    Relax(sums, position_ - begin);
    return sums;
  }

  // The least values of the cells so far: the root's is no less.
  int64_t floor() const { return floor_; }

 private:
  absl::StatusOr<ShiftValues> Visit(TreeCell& cell) {
    const int64_t begin = position_;
    position_ += cell.letters;
    if (!cell.values.empty()) {
      return FromCorners(cell.values, scale_.radius, cell.letters);
    }
    ASSIGN_OR_RETURN(const std::vector<uint8_t> from,
                     Letters(pair_.from, pair_.box().rows(), begin, position_));
    ASSIGN_OR_RETURN(const std::vector<uint8_t> to,
                     Letters(pair_.to, pair_.box().columns(),
                             begin - scale_.radius, position_ + scale_.radius));
    ASSIGN_OR_RETURN(
        ShiftValues values,
        TreeValues(from, to, scale_.precision, SeedFor(seed_, begin), ctx_));
    ctx_.Count(&SamplingWork::sample_cells_built);
    RETURN_IF_ERROR(ctx_.Tick());
    std::vector<ShiftValue> corners = Corners(values, cell.letters);
    floor_ += std::ranges::min(corners, {}, &ShiftValue::value).value;
    constexpr auto kCornerBytes = static_cast<int64_t>(sizeof(ShiftValue));
    if (std::ssize(corners) <=
        std::max(kFewCorners, cell.letters / kCornerBytes)) {
      cell.values = std::move(corners);
    }
    return values;
  }

  // Letters [begin, end) of a text of `length`, which they may overrun. One
  // that is not below kNoLetter is hashed, so the seed decides which collide.
  absl::StatusOr<std::vector<uint8_t>> Letters(const Symbol& root,
                                               int64_t length, int64_t begin,
                                               int64_t end) {
    std::vector<uint8_t> narrow(end - begin, kNoLetter);
    const int64_t first = std::max<int64_t>(begin, 0);
    const int64_t count = std::min(end, length) - first;
    if (count <= 0) return narrow;
    ASSIGN_OR_RETURN(
        const std::string text,
        ExtractUnits(grammar_, root, first, first + count, ctx_.unit()));
    ctx_.Count(&CommonWork::letters_expanded, count);
    const auto out = narrow.begin() + (first - begin);
    if (std::ssize(text) == count &&
        text.find(static_cast<char>(kNoLetter)) == std::string::npos) {
      std::ranges::copy(text, out);
      return narrow;
    }
    std::vector<uint32_t> letters;
    AppendLetters(text, ctx_.unit(), letters);
    std::ranges::transform(letters, out, [&](uint32_t letter) {
      return static_cast<uint8_t>(
          letter < kNoLetter ? letter : SeedFor(~seed_, letter) % kNoLetter);
    });
    return narrow;
  }

  Grammar& grammar_;
  const PairKey& pair_;
  TreeScale scale_;
  uint64_t seed_;
  int64_t limit_;
  RunContext& ctx_;
  int64_t position_ = 0;  // Of the next cell.
  int64_t floor_ = 0;
};

}  // namespace

TreeCells NewCells(int64_t letters, const TreeScale& scale,
                   const SamplingTuning& tuning) {
  const int64_t size = CellLetters(scale, tuning);
  TreeCells cells(letters / size, TreeCell{size});
  if (letters % size != 0) cells.push_back({letters % size});
  return cells;
}

void CarryCells(const Changes& old_side, const Changes& new_side,
                int64_t letters, const TreeScale& scale,
                const SamplingTuning& tuning, TreeCells& cells) {
  const Mover rows(old_side);
  const Mover columns(new_side);
  int64_t begin = 0;
  int64_t moved = 0;
  for (TreeCell& cell : cells) {
    const int64_t end = begin + cell.letters;
    if (!cell.values.empty() &&
        (rows.Edited(begin, end) > 0 ||
         !FollowNewText(columns, begin, moved, scale, tuning, cell))) {
      cell.values.clear();
    }
    cell.letters = (&cell == &cells.back() ? letters : rows.Moved(end)) - moved;
    begin = end;
    moved += cell.letters;
  }
  cells = Recut(std::move(cells), CellLetters(scale, tuning));
}

int64_t StretchOf(const TreeCells& cells, const SamplingTuning& tuning) {
  int64_t largest = 0;
  for (const TreeCell& cell : cells) largest = std::max(largest, cell.letters);
  // The root's own step from shift 0, and the difference in length.
  constexpr int64_t kAtTheRoot = 2 + 1;
  return StretchWithin(largest, tuning) +
         StretchAbove(std::ssize(cells), tuning) + kAtTheRoot;
}

absl::StatusOr<int64_t> RootValue(Grammar& grammar, const PairKey& pair,
                                  const TreeScale& scale, uint64_t seed,
                                  int64_t limit, TreeCells& cells,
                                  RunContext& ctx) {
  // The tree does not see letters of the new text beyond the old one's end.
  const int64_t unseen = std::max<int64_t>(0, pair.box().shift());
  if (cells.empty()) return unseen;
  CellJoiner joiner(&grammar, &pair, scale, seed, limit - unseen, &ctx);
  ASSIGN_OR_RETURN(const ShiftValues root, joiner.Join(absl::MakeSpan(cells)));
  const int64_t value = std::max<int64_t>(root[scale.radius], joiner.floor());
  return std::max(value + unseen, pair.box().MinCost());
}

}  // namespace stemma
