#include "core/weighted/weighted_guide.h"

#include "core/base/status.h"
#include "core/unit/cuts.h"
#include "core/weighted/weighted_flat.h"

namespace stemma {
namespace {

int64_t PriceSteps(const WeightedLetters& letters, const Site& site) {
  int64_t cost = 0;
  for (const Box& step : site.steps) {
    const uint32_t* rows =
        letters.from.data() + (step.begin.from - site.box.begin.from);
    const uint32_t* columns =
        letters.to.data() + (step.begin.to - site.box.begin.to);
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
                             const Weights& weights, Site& site) {
  for (const Box& step : std::exchange(site.steps, {})) {
    if (weights.kinds() == 1 && step.shift() == 0 && weights.Gain(0, 0) > 0) {
      site.cost += step.rows() * weights.Substitution(0, 0);
      AddStep(step, site.steps);
      continue;
    }
    if (weights.kinds() == 1) {
      site.cost += step.rows() * weights.least_deletion() +
                   step.columns() * weights.least_insertion();
    } else {
      ASSIGN_OR_RETURN(const Children sides, pair.Cut(step));
      ASSIGN_OR_RETURN(const LetterTotals rows, sums.Of(sides.left));
      ASSIGN_OR_RETURN(const LetterTotals columns, sums.Of(sides.right));
      site.cost += rows.deletion + columns.insertion;
    }
    const Cell corner{step.end.from, step.begin.to};
    AddStep(step.Until(corner), site.steps);
    AddStep(step.From(corner), site.steps);
  }
  return absl::OkStatus();
}

absl::Status Price(SymbolPair& pair, LetterSums& sums, RunContext& ctx,
                   Site& site) {
  const Weights& weights = *ctx.weights();
  const Box& box = site.box;
  const auto proven = [&] {
    return box.rows() == 0 || box.columns() == 0 ||
           site.cost == weights.LeastCost(box, site.edits);
  };
  const bool unread = weights.kinds() == 1 || !pair.CanExpand(box);
  if (unread) {
    RETURN_IF_ERROR(PriceUnexpanded(pair, sums, weights, site));
    site.exact = proven();
  }
  if (site.exact || !pair.CanExpand(box)) return absl::OkStatus();
  const bool small =
      box.rows() * box.columns() <= ctx.tuning().guide.exact_gap_cells;
  if (unread && !small) return absl::OkStatus();

  ASSIGN_OR_RETURN(const WeightedLetters letters,
                   ExpandWeighted(pair, box, ctx));
  if (!unread) site.cost = PriceSteps(letters, site);
  site.exact = proven();
  if (site.exact || !small) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::optional<int64_t> better,
                   WeightedFlatDistance(letters, letters.whole(), site.cost - 1,
                                        /*close=*/true, ctx, nullptr));
  if (better) site = {box, site.edits, *better};
  site.exact = true;
  return absl::OkStatus();
}

// The piece as a guide whose costs count seeds. Where `in_blocks`, empty gaps
// split each anchor into blocks that grow toward its middle, so that its two
// ends are certified apart.
std::vector<Gap> InSeeds(const WeightedPiece& piece, bool in_blocks,
                         const RunContext& ctx) {
  const int64_t seed = ctx.weights()->least_edit();
  const std::vector<Box> anchors = piece.Anchors();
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
    if (t == piece.sites.size()) break;
    add(piece.sites[t].box, (piece.sites[t].cost + seed - 1) / seed);
  }
  add({piece.box.end, piece.box.end}, 0);
  return gaps;
}

// The stretches that an optimal path follows, given that it touches both ends
// of the piece and the text between each two parts.
std::vector<Box> Followed(const WeightedPiece& piece,
                          const std::vector<Guide>& parts, bool whole) {
  std::vector<Box> touched = {{piece.box.begin, piece.box.begin}};
  for (size_t p = 0; p + 1 < parts.size(); ++p) {
    touched.push_back({BoxOf(parts[p]).end, BoxOf(parts[p + 1]).begin});
  }
  touched.push_back({piece.box.end, piece.box.end});
  std::vector<Box> followed;
  auto next = touched.begin();
  for (const Box& anchor : piece.Anchors()) {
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

int64_t WeightedPiece::upper() const {
  int64_t cost = 0;
  for (const Site& site : sites) cost += site.cost;
  return cost;
}

int64_t WeightedPiece::lower(const Weights& weights) const {
  if (sites.size() == 1 && sites[0].exact && sites[0].box == box) {
    return sites[0].cost;
  }
  int64_t edits = 0;
  for (const Site& site : sites) edits += site.edits;
  return weights.LeastCost(box, edits);
}

std::vector<Box> WeightedPiece::Anchors() const {
  std::vector<Box> anchors = {box};
  for (const Site& site : sites) {
    anchors.back().end = site.box.begin;
    anchors.push_back(box.From(site.box.end));
  }
  return anchors;
}

absl::StatusOr<std::vector<Site>> FindSites(SymbolPair& pair,
                                            const Changes& edits,
                                            LetterSums& sums, RunContext& ctx) {
  std::vector<Site> sites;
  for (const Box& change : edits) {
    if (sites.empty() || change.begin.from - sites.back().box.end.from >=
                             ctx.tuning().guide.anchor_bytes) {
      sites.push_back({change});
    }
    Site& site = sites.back();
    site.box.end = change.end;
    site.edits += change.MaxCost(Costs::kLevenshtein);
    const int64_t pairs = std::min(change.rows(), change.columns());
    AddStep(change.Until(change.begin + Cell{pairs, pairs}), site.steps);
    AddStep(change.From(change.begin + Cell{pairs, pairs}), site.steps);
  }
  for (Site& site : sites) RETURN_IF_ERROR(Price(pair, sums, ctx, site));
  return sites;
}

absl::StatusOr<std::vector<WeightedPiece>> CutWeightedPiece(
    SymbolPair& pair, const WeightedPiece& piece, int64_t bound,
    int64_t max_bytes, RunContext& ctx) {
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
  std::vector<WeightedPiece> pieces;
  WeightedPiece rest = piece;
  const auto end_part = [&](const Cell& end) {
    size_t count = 0;
    while (count < rest.sites.size() &&
           rest.sites[count].box.end.from <= end.from &&
           rest.sites[count].box.end.to <= end.to) {
      ++count;
    }
    if (count > 0) {
      pieces.push_back({rest.box.Until(end), rest.sites.first(count)});
    }
    rest.sites.remove_prefix(count);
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
