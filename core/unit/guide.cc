#include "core/unit/guide.h"

#include "core/base/status.h"
#include "core/grammar/read.h"
#include "core/grammar/shared.h"
#include "core/unit/flat.h"

namespace stemma {
namespace {

// Bytes take a quarter of the memory of letters.
bool WorthHashing(const Box& bytes, const Tuning& tuning) {
  return std::min(bytes.rows(), bytes.columns()) >=
             tuning.guide.hashed_blocks * tuning.guide.block_bytes &&
         bytes.size() / 4 <= tuning.max_letters;
}

absl::Status AddHashedAnchors(SymbolPair& pair, const Box& bytes,
                              RunContext& ctx, std::vector<Match>& anchors) {
  if (!WorthHashing(bytes, ctx.tuning())) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto texts, pair.Texts(bytes));
  ctx.Count(&CommonWork::bytes_hashed, bytes.size());
  for (const Match& match : LongestChain(
           HashMatches(texts[0], texts[1], ctx.tuning().guide.block_bytes))) {
    AddMatch({bytes.begin.from + match.from, bytes.begin.to + match.to,
              match.length},
             anchors);
  }
  return ctx.Tick();
}

// The whole units inside a match of bytes.
absl::StatusOr<Match> InUnits(SymbolPair& pair, const Match& bytes, Unit unit) {
  Grammar& grammar = pair.grammar();
  const auto units_before = [&](const Symbol& root,
                                int64_t byte) -> absl::StatusOr<int64_t> {
    if (byte == 0) return 0;
    ASSIGN_OR_RETURN(const int64_t last, UnitAt(grammar, root, byte - 1, unit));
    return last + 1;
  };
  Match units;
  ASSIGN_OR_RETURN(units.from, units_before(pair.from(), bytes.from));
  ASSIGN_OR_RETURN(units.to, units_before(pair.to(), bytes.to));
  ASSIGN_OR_RETURN(const int64_t end,
                   UnitAt(grammar, pair.from(), bytes.from_end(), unit));
  units.length = end - units.from;
  return units;
}

Gap Unaligned(const Box& box, Costs costs) {
  return {box, box.MaxCost(costs), box.MaxCost(costs) == box.MinCost()};
}

absl::Status Price(SymbolPair& pair, Gap& gap, RunContext& ctx) {
  const int64_t shorter = std::min(gap.box.rows(), gap.box.columns());
  if (gap.exact ||
      gap.cost - gap.box.MinCost() < ctx.tuning().guide.least_gap_saving) {
    return absl::OkStatus();
  }
  if (const int64_t aspect = ctx.tuning().guide.gap_aspect;
      gap.box.MinCost() / aspect > shorter) {
    const Cell kept{std::min(gap.box.rows(), shorter * aspect),
                    std::min(gap.box.columns(), shorter * aspect)};
    Gap head = Unaligned(gap.box.Until(gap.box.begin + kept), ctx.costs());
    RETURN_IF_ERROR(Price(pair, head, ctx));
    gap.cost = head.cost + gap.box.size() - head.box.size();
    gap.exact = gap.cost == gap.box.MinCost();
    return absl::OkStatus();
  }
  if (!pair.CanExpand(gap.box)) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Letters letters, pair.Expand(gap.box));
  if (gap.box.rows() * gap.box.columns() > ctx.tuning().guide.exact_gap_cells) {
    ASSIGN_OR_RETURN(gap.cost, CorridorCost(letters, letters.whole(), ctx));
    gap.exact = gap.cost == gap.box.MinCost();
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const std::optional<Solution> solution,
                   FlatDistance(letters, {.bound = gap.cost}, ctx));
  if (solution) gap = {gap.box, solution->distance, true};
  return ctx.Tick();
}

// Dropping an anchor between a deletion and an insertion lets their texts be
// substituted for each other. Unrelated texts of one length align at about 4/5
// of the cost of replacing them.
bool MayJoin(const Gap& first, const Gap& second, Costs costs) {
  const Box joined{first.box.begin, second.box.end};
  const int64_t likely =
      joined.MinCost() + (joined.MaxCost(costs) - joined.MinCost()) / 5 * 4;
  return likely < first.cost + second.cost;
}

// In text that repeats, anchors can match the wrong copy and then return, so
// that the last gap undoes the shift of a recent one. This tries all from that
// gap on as a single gap.
absl::Status CutDetour(SymbolPair& pair, std::vector<Gap>& gaps,
                       int64_t least_cancelled, RunContext& ctx) {
  constexpr int64_t kMostGaps = 8;
  const Tuning& tuning = ctx.tuning();
  const Box last = gaps.back().box;
  int64_t cost = gaps.back().cost;
  for (int64_t count = 2; count <= std::min(kMostGaps, std::ssize(gaps));
       ++count) {
    const Gap& first = gaps.end()[-count];
    const Box box{first.box.begin, last.end};
    cost += first.cost;
    if (box.rows() > tuning.guide.exact_gap_cells / (box.columns() + 1)) break;
    const Box ends{
        {},
        {first.box.rows() + last.rows(), first.box.columns() + last.columns()}};
    const int64_t cancelled =
        first.box.MinCost() + last.MinCost() - ends.MinCost();
    if (cancelled < least_cancelled ||
        box.size() > tuning.guide.detour_letters * cancelled) {
      continue;
    }
    Gap joined{box, cost};
    RETURN_IF_ERROR(Price(pair, joined, ctx));
    if (joined.cost < cost) {
      gaps.resize(gaps.size() - count);
      gaps.push_back(joined);
    }
    break;
  }
  return absl::OkStatus();
}

}  // namespace

int64_t CostOf(Guide guide) {
  int64_t cost = 0;
  for (const Gap& gap : guide) cost += gap.cost;
  return cost;
}

absl::StatusOr<std::vector<Match>> SharedAnchors(SymbolPair& pair,
                                                 const Box& bytes,
                                                 int64_t max_rules) {
  ASSIGN_OR_RETURN(
      const std::vector<Match> matches,
      SharedMatches(pair.grammar(),
                    {pair.from(), bytes.begin.from, bytes.end.from},
                    {pair.to(), bytes.begin.to, bytes.end.to}, max_rules));
  return LongestChain(matches);
}

absl::StatusOr<std::vector<Gap>> FindGaps(SymbolPair& pair, const Box& bytes,
                                          absl::Span<const Match> shared,
                                          RunContext& ctx) {
  std::vector<Match> anchors;
  Cell done = bytes.begin;
  for (const Match& match : shared) {
    RETURN_IF_ERROR(
        AddHashedAnchors(pair, {done, {match.from, match.to}}, ctx, anchors));
    AddMatch(match, anchors);
    done = {match.from_end(), match.to_end()};
  }
  RETURN_IF_ERROR(AddHashedAnchors(pair, bytes.From(done), ctx, anchors));
  std::erase_if(anchors, [&](const Match& match) {
    return match.length < ctx.tuning().guide.anchor_bytes;
  });

  const Unit unit = ctx.unit();
  ASSIGN_OR_RETURN(const Match start,
                   InUnits(pair, {bytes.begin.from, bytes.begin.to, 0}, unit));
  ASSIGN_OR_RETURN(const Match end,
                   InUnits(pair, {bytes.end.from, bytes.end.to, 0}, unit));
  std::vector<Gap> gaps;
  done = {start.from, start.to};
  for (const Match& match : anchors) {
    ASSIGN_OR_RETURN(const Match anchor, InUnits(pair, match, unit));
    if (anchor.length <= 0) continue;
    gaps.push_back(Unaligned({done, {anchor.from, anchor.to}}, ctx.costs()));
    done = {anchor.from_end(), anchor.to_end()};
  }
  gaps.push_back(Unaligned({done, {end.from, end.to}}, ctx.costs()));
  ctx.Count(&PlanWork::anchors, std::ssize(gaps) - 1);
  return gaps;
}

absl::StatusOr<Changes> GapBoxes(SymbolPair& pair, const Box& bytes,
                                 RunContext& ctx) {
  ASSIGN_OR_RETURN(const std::vector<Match> shared,
                   SharedAnchors(pair, bytes, ctx.tuning().guide.shared_steps));
  ASSIGN_OR_RETURN(const std::vector<Gap> gaps,
                   FindGaps(pair, bytes, shared, ctx));
  Changes changes;
  for (const Gap& gap : gaps) AddChange(gap.box, changes);
  return changes;
}

absl::Status PriceGaps(SymbolPair& pair, std::vector<Gap>& gaps,
                       RunContext& ctx) {
  // Joining again and again must not make the work quadratic.
  int64_t budget = 0;
  // A detour of under a five-hundredth of the cost is not worth the time.
  const int64_t least_cancelled = CostOf(gaps) / 500;
  std::vector<Gap> kept;
  for (Gap& gap : gaps) {
    RETURN_IF_ERROR(Price(pair, gap, ctx));
    budget += 2 * std::min(gap.box.size(), ctx.tuning().max_letters);
    while (!kept.empty() && MayJoin(kept.back(), gap, ctx.costs())) {
      Gap joined = Unaligned({kept.back().box.begin, gap.box.end}, ctx.costs());
      if (joined.box.size() <= budget) {
        budget -= joined.box.size();
        RETURN_IF_ERROR(Price(pair, joined, ctx));
      }
      if (joined.cost >= kept.back().cost + gap.cost) break;
      gap = joined;
      kept.pop_back();
    }
    kept.push_back(gap);
    if (ctx.tuning().guide.detour_letters > 0) {
      RETURN_IF_ERROR(CutDetour(pair, kept, least_cancelled, ctx));
    }
  }
  gaps = std::move(kept);
  return absl::OkStatus();
}

}  // namespace stemma
