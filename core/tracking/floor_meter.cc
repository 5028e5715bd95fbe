#include "core/tracking/floor_meter.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/tracking/floor_sweep.h"

namespace stemma {

double FloorMeter::Nanoseconds(const FloorModel& model, int64_t columns,
                               int64_t hope, size_t level,
                               const Tuning& tuning) {
  constexpr double kStepCells = 512;
  const auto rows = static_cast<double>(model.block_rows());
  const double width =
      rows + static_cast<double>(std::min(columns, 2 * model.Radius(level)));
  return static_cast<double>(hope) /
         static_cast<double>(model.Hope(model.block_rows())) * rows * width /
         kStepCells * tuning.ns.kernel_step;
}

Box FloorMeter::Reached(size_t block, size_t level) const {
  Box box = path_.entries()[block].box();
  const int64_t radius = path_.model().Radius(level);
  box.begin.to = std::max<int64_t>(0, box.begin.to - radius);
  box.end.to = std::min(path_.size().to, box.end.to + radius);
  return box;
}

absl::Status FloorMeter::Measure(absl::Span<const size_t> blocks,
                                 size_t level) {
  const FloorModel& model = path_.model();
  const double share = 1 / static_cast<double>(blocks.size());
  RunContext::Stage stage(
      &ctx_, Nanoseconds(model, path_.size().to, model.Hope(model.block_rows()),
                         level, ctx_.tuning()) /
                 share);
  while (!blocks.empty()) {
    // Blocks that reach the same columns share the decoding.
    Box hull = Reached(blocks[0], level);
    const int64_t most = 8 * hull.size();
    size_t count = 1;
    for (; count < blocks.size(); ++count) {
      const Box next = Reached(blocks[count], level);
      if (next.begin.to > hull.end.to || hull.Until(next.end).size() > most) {
        break;
      }
      hull.end = next.end;
    }
    ASSIGN_OR_RETURN(BoxLetters read, ReadBox(source_, texts_, hull, ctx_));
    ASSIGN_OR_RETURN(Letters letters, read.pair.Expand(read.box));
    model.costs().Fold(letters);
    RETURN_IF_ERROR(MeasureIn(blocks.subspan(0, count), level, letters,
                              hull.begin, stage, share));
    blocks.remove_prefix(count);
  }
  return absl::OkStatus();
}

absl::Status FloorMeter::MeasureIn(absl::Span<const size_t> blocks,
                                   size_t level, const Letters& letters,
                                   const Cell& origin, RunContext::Stage& stage,
                                   double share) {
  if (blocks.size() == 1) {
    MeasureOne(blocks[0], level, letters, origin);
    return stage.Advance(share);
  }
  const FloorModel& model = path_.model();
  const size_t half = blocks.size() / 2;
  return ctx_.Fork(
      Nanoseconds(model, std::ssize(letters.to),
                  model.Hope(model.block_rows() * std::ssize(blocks)), level,
                  ctx_.tuning()) /
          4,
      [&] {
        return MeasureIn(blocks.subspan(0, half), level, letters, origin, stage,
                         share);
      },
      [&] {
        return MeasureIn(blocks.subspan(half), level, letters, origin, stage,
                         share);
      });
}

void FloorMeter::MeasureOne(size_t block, size_t level, const Letters& letters,
                            const Cell& origin) {
  const FloorModel& model = path_.model();
  Path::Entry& entry = path_.entries()[block];
  const Box box = entry.box();
  const int64_t first = std::max(origin.to, box.begin.to - model.Radius(level));
  FloorQuery query{
      absl::MakeSpan(letters.from)
          .subspan(box.begin.from - origin.from, box.rows()),
      absl::MakeSpan(letters.to)
          .subspan(first - origin.to, box.end.to + model.Radius(level) - first),
      letters.alphabet, std::vector<int64_t>(box.rows(), -1), model.slope()};
  const int64_t before = box.begin.to - first;
  Cell cell;
  const auto forbid_until = [&](const Cell& end) {
    for (; cell.from < end.from; cell = cell + Cell{1, 1}) {
      query.forbidden[cell.from] = before + cell.to;
    }
  };
  for (const PricedChange& change : entry.node->changes) {
    forbid_until(change.box.begin);
    cell = change.box.end;
  }
  forbid_until(entry.node->size);
  for (size_t below = 0; below <= level; ++below) {
    query.ends.push_back({before - model.Radius(below),
                          before + box.columns() + model.Radius(below)});
  }
  PathNode measured{.floors = SweepFloors(query, ctx_)};
  for (int64_t& floor : measured.floors) floor *= model.costs().least_edit();
  entry.node = MakeBlock(model, box, entry.changes(), std::move(measured));
  ctx_.Count(&TrackingWork::floors_measured);
}

}  // namespace stemma
