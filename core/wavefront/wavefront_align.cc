#include "core/wavefront/wavefront_align.h"

#include "core/base/status.h"
#include "core/wavefront/wavefronts.h"

namespace stemma {
namespace {

void AddEdit(const Box& edit, const EditCosts& costs, Changes& changes) {
  (costs.weights != nullptr ? AddStep : AddChange)(edit, changes);
}

// The last edit on the way to the furthest cell of a diagonal.
struct LastEdit {
  int64_t cost = 0;
  int64_t diagonal = 0;  // Where it starts.
  int64_t row = 0;       // Where it ends.
};

// Among equals it takes an insertion, and then a deletion.
LastEdit FindLastEdit(WaveTrain& front, const EditCosts& costs, int64_t cost,
                      int64_t diagonal) {
  LastEdit best{costs.insertion, diagonal - 1,
                front.WaveOf(cost - costs.insertion)[diagonal - 1]};
  const int64_t deleted = front.WaveOf(cost - costs.deletion)[diagonal + 1] + 1;
  if (deleted > best.row) best = {costs.deletion, diagonal + 1, deleted};
  const int64_t dearest = std::min(costs.substitution, costs.gaps() - 1);
  for (int64_t price = costs.by_letter() ? 1 : costs.substitution;
       price <= dearest; ++price) {
    const int64_t row = front.WaveOf(cost - price)[diagonal];
    if (row >= best.row && front.SubstitutionCost(row, diagonal) == price) {
      best = {price, diagonal, row + 1};
    }
  }
  return best;
}

// Keeps every wave, and walks back through them.
absl::Status TraceBack(PairText& text, const Segment& segment,
                       const EditCosts& costs, RunContext& ctx,
                       Changes& changes) {
  const Box& box = segment.box;
  WaveTrain front(&text, box, /*backward=*/false, costs, &ctx);
  front.Restart(segment.cost, /*kept=*/segment.cost);
  while (front.cost() < segment.cost) front.Advance();
  RETURN_IF_ERROR(front.Report());
  Changes reversed;
  int64_t diagonal = box.shift();
  for (int64_t cost = segment.cost; cost > 0;) {
    const LastEdit edit = FindLastEdit(front, costs, cost, diagonal);
    if (edit.row < 0) return kInternal("no alignment costs %d", segment.cost);
    const int64_t start = edit.row - (edit.diagonal < diagonal ? 0 : 1);
    reversed.push_back({box.begin + Cell{start, start + edit.diagonal},
                        box.begin + Cell{edit.row, edit.row + diagonal}});
    cost -= edit.cost;
    diagonal = edit.diagonal;
  }
  for (; !reversed.empty(); reversed.pop_back()) {
    AddEdit(reversed.back(), costs, changes);
  }
  RETURN_IF_ERROR(front.Report());
  return ctx.Tick();
}

}  // namespace

absl::Status WavefrontAlign(PairText& text, const Segment& segment,
                            const EditCosts& costs,
                            const std::optional<Split>& middle, RunContext& ctx,
                            Changes& changes) {
  const Box& box = segment.box;
  const int64_t distance = segment.cost;
  if (distance == 0) return absl::OkStatus();
  if (costs.weights == nullptr && distance == costs.MostCost(box)) {
    AddChange(box, changes);
    return absl::OkStatus();
  }
  if (distance == costs.ShiftCost(box.shift())) {
    Changes gaps;
    RETURN_IF_ERROR(Embed(text, box, box.MinCost(), ctx, &gaps).status());
    for (const Box& gap : gaps) AddEdit(gap, costs, changes);
    return absl::OkStatus();
  }
  const double cells = WavefrontCells(box, distance, costs);
  // The middle of so few edits may be a corner.
  if (distance < 2 * costs.dearest() ||
      cells <= static_cast<double>(ctx.tuning().wavefront.traceback_cells)) {
    return TraceBack(text, segment, costs, ctx, changes);
  }
  Split split = middle.value_or(Split{});
  if (!middle) {
    Wavefronts wavefronts(&text, box, costs, distance, &ctx);
    RETURN_IF_ERROR(wavefronts.Run());
    if (wavefronts.distance() != distance) {
      return kInternal("no alignment costs %d", distance);
    }
    split = wavefronts.middle();
  }
  const auto align = [&](const Segment& half, Changes& out) {
    return WavefrontAlign(text, half, costs, std::nullopt, ctx, out);
  };
  Changes later;
  RETURN_IF_ERROR(ctx.Fork(
      cells / 2 * ctx.tuning().ns.wavefront_cell,
      [&] {
        return align({box.Until(split.cell), split.cost_before}, changes);
      },
      [&] {
        return align({box.From(split.cell), distance - split.cost_before},
                     later);
      }));
  for (const Box& edit : later) AddEdit(edit, costs, changes);
  return absl::OkStatus();
}

absl::StatusOr<bool> Embed(PairText& text, const Box& box, int64_t max_skips,
                           RunContext& ctx, Changes* changes) {
  constexpr int64_t kSkipsPerTick = 1 << 14;
  Extender extender(&text, box, /*backward=*/false, &ctx);
  Changes found;
  Box rest = box;
  int64_t skips = 0;
  bool embeds = true;
  while (embeds) {
    const int64_t limit = std::min(rest.rows(), rest.columns());
    const int64_t matched =
        limit > 0 ? extender.Extend(rest.begin - box.begin, limit) : 0;
    RETURN_IF_ERROR(extender.status());
    rest.begin = rest.begin + Cell{matched, matched};
    if (matched == limit) break;
    embeds = rest.shift() != 0 && skips < max_skips;
    const Cell skipped = rest.begin;
    ++(rest.shift() > 0 ? rest.begin.to : rest.begin.from);
    if (changes != nullptr) AddChange({skipped, rest.begin}, found);
    if (++skips % kSkipsPerTick == 0) RETURN_IF_ERROR(ctx.Tick());
  }
  ctx.Count(&TableWork::wavefront_cells, skips);
  extender.Report();
  if (embeds && changes != nullptr) {
    AddShifted(found, {}, *changes);
    AddChange(rest, *changes);
  }
  return embeds;
}

}  // namespace stemma
