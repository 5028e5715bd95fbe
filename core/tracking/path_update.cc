#include "core/tracking/path_update.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/plan/distance.h"

namespace stemma {
namespace {

// A path with nothing in it yet, under the best slope.
PathState EmptyPath(const PathCosts& costs, const Cell& size, int64_t distance,
                    const Tuning& tuning) {
  return {.block_rows = tuning.tracking.block_rows,
          .slope = FloorModel::BestSlope(costs, size, distance)};
}

int64_t CostOf(const PricedChanges& changes) {
  int64_t cost = 0;
  for (const PricedChange& change : changes) cost += change.cost;
  return cost;
}

int64_t Owed(const PathState& state) {
  int64_t letters = 0;
  for (const Debt& debt : state.debts) letters += debt.letters;
  return letters;
}

}  // namespace

PathState PathUpdate::NewPath(const PathCosts& costs, const Children& texts,
                              const Cell& size, int64_t upper, bool flipped,
                              const Tuning& tuning) {
  const Box box = flipped ? Box{{}, size}.Flipped() : Box{{}, size};
  PathState state = EmptyPath(costs, box.end, upper, tuning);
  state.texts = texts;
  state.flipped = flipped;
  const FloorModel model(&costs, state, tuning.tracking);
  state.root = MakeBlock(model, box,
                         {{box, std::min(upper, costs.MostCost(box)), true}});
  return state;
}

PathUpdate::Prospect PathUpdate::Foresee(const PathCosts& costs,
                                         const Cell& size, int64_t distance,
                                         const Tuning& tuning) {
  const FloorModel model(&costs, EmptyPath(costs, size, distance, tuning),
                         tuning.tracking);
  return {
      model.Load(size, distance),
      FloorMeter::Nanoseconds(model, size.to, model.Excess(distance, size),
                              model.LevelFor(model.Reach(distance)), tuning)};
}

PathUpdate::PathUpdate(PathState* state, const PathCosts* costs,
                       LetterSource* source, TrackingStore* store,
                       RunContext* ctx)
    : state_(*state),
      source_(*source),
      ctx_(*ctx),
      model_(costs, state_, ctx->tuning().tracking),
      path_(&model_, store, {state_.root}) {}

absl::Status PathUpdate::Follow(const Children& texts,
                                const std::array<Changes, 2>& changes) {
  for (const size_t side : {0, 1}) {
    if (changes[side].empty()) continue;
    RETURN_IF_ERROR(FollowEdits(changes[side], (side == 1) == state_.flipped,
                                ctx_.tuning().tracking.most_debts, path_,
                                state_));
  }
  state_.texts = texts;
  return model_.costs().AllowsPath({1, 1 + Owed(state_)})
             ? absl::OkStatus()
             : kTooLarge("the path's debts could overflow");
}

bool PathUpdate::OutweighsFloors() const {
  int64_t lead = 0;
  for (const Path::Entry& entry : path_.entries()) {
    const PathNode& node = *entry.node;
    if (node.edited) continue;
    lead += node.excess - 3 * (node.At(0).floor + node.At(0).hope);
  }
  return lead > 0;
}

FloorMeter PathUpdate::Meter() {
  const auto [from, to] = state_.texts;
  return {&path_, &source_, state_.flipped ? Children{to, from} : state_.texts,
          &ctx_};
}

absl::StatusOr<std::optional<std::vector<PathWindow>>> PathUpdate::FindWindows(
    int64_t spare, WindowFinder::Budget budget) {
  FloorMeter meter = Meter();
  return WindowFinder(&path_, &state_.debts, &meter, &ctx_).Find(spare, budget);
}

absl::Status PathUpdate::Prepare(WindowFinder::Budget budget) {
  FloorMeter meter = Meter();
  return WindowFinder(&path_, &state_.debts, &meter, &ctx_).Prepare(budget);
}

absl::StatusOr<std::optional<PricedChanges>> PathUpdate::AlignBox(
    const Box& box, int64_t upper, int64_t max) {
  ASSIGN_OR_RETURN(const Children sides,
                   CutBox(source_, state_.texts, Turn(box), ctx_));
  DistanceOptions options = ctx_.options();
  options.engine = Engine::kAuto;
  options.known_upper = upper;
  options.max = max;
  ASSIGN_OR_RETURN(
      const Comparison aligned,
      stemma::Align(source_.grammar(), sides.left, sides.right, options));
  ctx_.work() += aligned.work;
  if (!aligned.distance) return std::nullopt;
  ASSIGN_OR_RETURN(
      PricedChanges changes,
      model_.costs().Price(source_.grammar(), sides, aligned.changes, ctx_));
  for (PricedChange& change : changes) {
    const Box local = Turn(change.box);
    change.box = {box.begin + local.begin, box.begin + local.end};
  }
  if (CostOf(changes) != aligned.distance) {
    return kInternal("an alignment does not cost its distance");
  }
  return changes;
}

absl::StatusOr<std::optional<PricedChanges>> PathUpdate::AlignNearEdits(
    const PathWindow& window) {
  const std::vector<Path::Entry>& entries = path_.entries();
  std::vector<size_t> edited;
  for (size_t i = window.first; i < window.end; ++i) {
    if (entries[i].node->edited) edited.push_back(i);
  }
  // Together the parts are about a third of the window, and a ninth of its
  // work.
  const size_t radius =
      std::max<size_t>(1, (window.end - window.first) / 6 / edited.size());
  std::vector<PathWindow> parts;
  int64_t cost = 0;
  size_t next = window.first;
  for (const size_t middle : edited) {
    if (parts.empty() || next + radius < middle) {
      next = std::max(next + radius, middle) - radius;
      parts.push_back({next, next, entries[next].box()});
    }
    for (PathWindow& part = parts.back();
         next < std::min(window.end, middle + radius + 1); ++next) {
      part.end = next + 1;
      part.box.end = entries[next].box().end;
      part.cost += entries[next].node->cost;
      cost += entries[next].node->cost;
    }
  }
  if (3 * cost >= 2 * window.cost) return std::nullopt;
  PricedChanges changes;
  const auto append = [&](const PricedChanges& more) {
    changes.insert(changes.end(), more.begin(), more.end());
  };
  size_t done = window.first;
  for (const PathWindow& part : parts) {
    append(path_.ChangesOf(std::exchange(done, part.end), part.first));
    ASSIGN_OR_RETURN(const auto aligned,
                     AlignBox(part.box, part.cost, kNoLimit));
    append(aligned.value_or(PricedChanges()));
  }
  append(path_.ChangesOf(done, window.end));
  return changes;
}

// In a large window, mending the path near the edits is often all there is to
// gain. Showing that nothing is cheaper takes half the time of aligning.
absl::StatusOr<int64_t> PathUpdate::Align(PathWindow& window) {
  ASSIGN_OR_RETURN(window.optimal, AlignNearEdits(window));
  const int64_t upper = window.optimal ? CostOf(*window.optimal) : window.cost;
  ASSIGN_OR_RETURN(
      std::optional<PricedChanges> better,
      AlignBox(window.box, upper, window.optimal ? upper - 1 : kNoLimit));
  if (better) window.optimal = std::move(better);
  return CostOf(*window.optimal);
}

absl::Status PathUpdate::RenewIfDue(double funds_ns) {
  const PathCosts& costs = model_.costs();
  const int64_t distance = cost();
  const int64_t owed = Owed(state_);
  Box whole{{}, path_.size()};
  const double load = model_.Load(whole.end, distance);
  // Debts widen every floor that is needed, and weaken those that there are.
  const bool indebted =
      owed > model_.Reach(distance) + 4 * model_.block_rows() ||
      model_.Wear(owed) > model_.Hope(whole.rows()) / 3 + model_.block_rows();
  if (!indebted && load < 0.2) return absl::OkStatus();
  const Prospect prospect = Foresee(costs, whole.end, distance, ctx_.tuning());
  if ((!indebted && prospect.load > 0.6 * load) ||
      2 * prospect.floors_ns > funds_ns) {
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(PricedChanges changes, path_.AllChanges());
  // Edits of the rows leave no debts, so the busier text should run there.
  const bool turn = owed > 2 * state_.row_edits;
  if (turn) {
    whole = whole.Flipped();
    for (PricedChange& change : changes) change.box = change.box.Flipped();
  }
  PathState renewed = EmptyPath(costs, whole.end, distance, ctx_.tuning());
  renewed.texts = state_.texts;
  renewed.flipped = state_.flipped != turn;
  state_ = std::move(renewed);
  model_ = FloorModel(&costs, state_, ctx_.tuning().tracking);
  PathNodes blocks;
  CutIntoBlocks(model_, whole, changes, blocks);
  path_.Assign(std::move(blocks));
  return absl::OkStatus();
}

absl::Status PathUpdate::Finish(const std::vector<PathWindow>& windows,
                                double funds_ns) {
  ctx_.Count(
      &TrackingWork::stored_pieces_used,
      std::ranges::count(path_.entries(), false, &Path::Entry::in_window));
  Realign(windows, path_);
  if (std::ranges::none_of(path_.entries(), [](const Path::Entry& entry) {
        return entry.node->edited;
      })) {
    RETURN_IF_ERROR(RenewIfDue(funds_ns));
  }
  state_.root = path_.Pack(ctx_.tuning().tracking.fanout);
  return absl::OkStatus();
}

absl::StatusOr<Changes> PathUpdate::Script() {
  ASSIGN_OR_RETURN(const PricedChanges priced, path_.AllChanges());
  ctx_.Count(&TrackingWork::stored_pieces_used, std::ssize(path_.entries()));
  Changes changes;
  for (const PricedChange& change : priced) {
    model_.costs().Append(Turn(change.box), changes);
  }
  return changes;
}

}  // namespace stemma
