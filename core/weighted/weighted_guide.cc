#include "core/weighted/weighted_guide.h"

#include "core/base/status.h"
#include "core/unit/cuts.h"
#include "core/weighted/weighted_flat.h"

namespace stemma {
namespace {

int64_t PriceSteps(const WeightedLetters& letters, const Gap& gap) {
  int64_t cost = 0;
  for (const Box& step : gap.steps) {
    const uint32_t* rows =
        letters.from.data() + (step.begin.from - gap.box.begin.from);
    const uint32_t* columns =
        letters.to.data() + (step.begin.to - gap.box.begin.to);
    for (int64_t i = 0; i < std::max(step.rows(), step.columns()); ++i) {
      if (step.rows() == 0) {
        cost += letters.Insertion(columns[i]);
      } else {
        cost += step.columns() == 0 ? letters.Deletion(rows[i])
                                    : letters.Pairing(rows[i], columns[i]);
      }
    }
  }
  return cost;
}

// Reads no text if all letters cost the same, and otherwise each distinct
// symbol once. Substitutions of unknown letters become two steps.
absl::Status PriceUnexpanded(SymbolPair& pair, LetterSums& sums,
                             const Weights& weights, Gap& gap) {
  for (const Box& step : std::exchange(gap.steps, {})) {
    if (weights.kinds() == 1 && step.shift() == 0 && weights.Gain(0, 0) > 0) {
      gap.cost += step.rows() * weights.Substitution(0, 0);
      AddStep(step, gap.steps);
      continue;
    }
    if (weights.kinds() == 1) {
      gap.cost += step.rows() * weights.least_deletion() +
                  step.columns() * weights.least_insertion();
    } else {
      ASSIGN_OR_RETURN(const Children sides, pair.Cut(step));
      ASSIGN_OR_RETURN(const LetterTotals rows, sums.Of(sides.left));
      ASSIGN_OR_RETURN(const LetterTotals columns, sums.Of(sides.right));
      gap.cost += rows.deletion + columns.insertion;
    }
    const Cell corner{step.end.from, step.begin.to};
    AddStep(step.Until(corner), gap.steps);
    AddStep(step.From(corner), gap.steps);
  }
  return absl::OkStatus();
}

absl::Status Price(SymbolPair& pair, LetterSums& sums, RunContext& ctx,
                   Gap& gap) {
  const Weights& weights = *ctx.weights();
  const Box& box = gap.box;
  const auto proven = [&] {
    return box.rows() == 0 || box.columns() == 0 ||
           gap.cost == weights.LeastCost(box, gap.edits);
  };
  const bool unread = weights.kinds() == 1 || !pair.CanExpand(box);
  if (unread) {
    RETURN_IF_ERROR(PriceUnexpanded(pair, sums, weights, gap));
    gap.exact = proven();
  }
  if (gap.exact || !pair.CanExpand(box)) return absl::OkStatus();
  const bool small =
      box.rows() * box.columns() <= ctx.tuning().guide.exact_gap_cells;
  if (unread && !small) return absl::OkStatus();

  ASSIGN_OR_RETURN(const WeightedLetters letters,
                   ExpandWeighted(pair, box, ctx));
  if (!unread) gap.cost = PriceSteps(letters, gap);
  gap.exact = proven();
  if (gap.exact || !small) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::optional<int64_t> better,
                   WeightedFlatDistance(letters, letters.whole(), gap.cost - 1,
                                        /*close=*/true, ctx, nullptr));
  if (better) gap = {box, *better, true, gap.edits};
  gap.exact = true;
  return absl::OkStatus();
}

// The piece as CutGuide needs it: with costs in units of the cheapest edit,
// which is what a seed is worth. With `in_blocks`, empty gaps split each anchor
// into blocks that grow toward its middle, so that each end is certified
// separately.
std::vector<Gap> InSeeds(const GuidedBox& piece, bool in_blocks,
                         const RunContext& ctx) {
  const int64_t seed = ctx.weights()->least_edit();
  const std::vector<Box> anchors = AnchorsOf(piece);
  std::vector<Gap> gaps;
  const auto add = [&](const Box& box, int64_t cost) {
    if (!gaps.empty() && gaps.back().box.end == box.begin) {
      gaps.back() = {{gaps.back().box.begin, box.end}, gaps.back().cost + cost};
    } else {
      gaps.push_back({box, cost});
    }
  };
  add({piece.box.begin, piece.box.begin}, 0);
  for (size_t t = 0; t < anchors.size(); ++t) {
    const int64_t length = anchors[t].rows();
    std::vector<int64_t> edges;
    for (int64_t edge = 4 * ctx.tuning().guide.anchor_bytes;
         in_blocks && 2 * edge < length; edge *= 3) {
      edges.insert(edges.end(), {edge, length - edge});
    }
    std::sort(edges.begin(), edges.end());
    for (const int64_t edge : edges) {
      const Cell cell = anchors[t].begin + Cell{edge, edge};
      add({cell, cell}, 0);
    }
    if (t == piece.gaps.size()) break;
    add(piece.gaps[t].box, (piece.gaps[t].cost + seed - 1) / seed);
  }
  add({piece.box.end, piece.box.end}, 0);
  return gaps;
}

// The stretches that an optimal path follows, given that it touches both ends
// of the piece and the text between each two parts.
std::vector<Box> Followed(const GuidedBox& piece,
                          const std::vector<Guide>& parts, bool whole) {
  std::vector<Box> touched = {{piece.box.begin, piece.box.begin}};
  for (size_t p = 0; p + 1 < parts.size(); ++p) {
    touched.push_back({BoxOf(parts[p]).end, BoxOf(parts[p + 1]).begin});
  }
  touched.push_back({piece.box.end, piece.box.end});
  std::vector<Box> followed;
  auto next = touched.begin();
  for (const Box& anchor : AnchorsOf(piece)) {
    const auto first = next;
    while (next != touched.end() && next->end.from <= anchor.end.from &&
           next->end.to <= anchor.end.to) {
      ++next;
    }
    if (whole && next != first) {
      followed.push_back(anchor);
    } else if (next - first >= 2) {
      followed.push_back({first->end, (next - 1)->begin});
    }
  }
  return followed;
}

}  // namespace

Bounds WeightedBounds(const GuidedBox& piece, const Weights& weights) {
  const auto& [box, gaps] = piece;
  if (gaps.size() == 1 && gaps[0].exact && gaps[0].box == box) {
    return {gaps[0].cost, gaps[0].cost};
  }
  int64_t edits = 0;
  for (const Gap& gap : gaps) edits += gap.edits;
  return {weights.LeastCost(box, edits), CostOf(gaps)};
}

std::vector<Box> AnchorsOf(const GuidedBox& piece) {
  std::vector<Box> anchors = {piece.box};
  for (const Gap& gap : piece.gaps) {
    anchors.back().end = gap.box.begin;
    anchors.push_back(piece.box.From(gap.box.end));
  }
  return anchors;
}

absl::StatusOr<std::vector<Gap>> WeightedGuide(SymbolPair& pair,
                                               const Changes& edits,
                                               LetterSums& sums,
                                               RunContext& ctx) {
  std::vector<Gap> gaps;
  for (const Box& change : edits) {
    if (gaps.empty() || change.begin.from - gaps.back().box.end.from >=
                            ctx.tuning().guide.anchor_bytes) {
      gaps.push_back({change});
    }
    Gap& gap = gaps.back();
    gap.box.end = change.end;
    gap.edits += change.MaxCost(Costs::kLevenshtein);
    const int64_t pairs = std::min(change.rows(), change.columns());
    AddStep(change.Until(change.begin + Cell{pairs, pairs}), gap.steps);
    AddStep(change.From(change.begin + Cell{pairs, pairs}), gap.steps);
  }
  for (Gap& gap : gaps) RETURN_IF_ERROR(Price(pair, sums, ctx, gap));
  return gaps;
}

absl::StatusOr<std::vector<GuidedBox>> CutWeightedPiece(SymbolPair& pair,
                                                        const GuidedBox& piece,
                                                        int64_t bound,
                                                        int64_t max_bytes,
                                                        RunContext& ctx) {
  const Weights& weights = *ctx.weights();
  std::vector<Gap> gaps;
  std::vector<Guide> parts;
  if (weights.least_edit() > 0) {
    gaps = InSeeds(piece, !weights.matches_are_best(), ctx);
    // The bound in edits that has the same band.
    const int64_t edits =
        piece.box.MinCost() +
        (bound - weights.ShiftCost(piece.box.shift())) /
            (weights.least_insertion() + weights.least_deletion()) * 2;
    ASSIGN_OR_RETURN(parts, CutGuide(pair, gaps, edits, max_bytes, ctx));
  }
  std::vector<GuidedBox> pieces;
  GuidedBox rest = piece;
  const auto end_part = [&](const Cell& end) {
    size_t count = 0;
    while (count < rest.gaps.size() &&
           rest.gaps[count].box.end.from <= end.from &&
           rest.gaps[count].box.end.to <= end.to) {
      ++count;
    }
    if (count > 0) {
      pieces.push_back({rest.box.Until(end), rest.gaps.first(count)});
    }
    rest.gaps.remove_prefix(count);
  };
  for (const Box& stretch :
       Followed(piece, parts, weights.matches_are_best())) {
    end_part(stretch.begin);
    rest.box.begin = stretch.end;
  }
  end_part(piece.box.end);
  return pieces;
}

}  // namespace stemma
