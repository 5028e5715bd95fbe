#include "core/plan/weighted_distance.h"

#include <atomic>
#include <limits>
#include <mutex>

#include "core/base/status.h"
#include "core/plan/distance.h"
#include "core/weighted/band_distance.h"
#include "core/weighted/weighted_flat.h"
#include "core/weighted/weighted_sweep.h"
#include "core/weighted/weighted_tiling.h"

namespace stemma {
namespace {

constexpr double kForever = std::numeric_limits<double>::infinity();

// A piece and what is known of it.
struct Task {
  WeightedPiece piece;
  Bounds bounds;
  double sweep_ns = 0;
  bool solved = false;
  // Empty while the guide is the best alignment known.
  std::optional<Changes> steps;
};

// What a comparison shares with those of its segments.
struct Shared {
  Grammar& grammar;
  RunContext& ctx;
  LetterSums sums;
  WeightedMatrices& matrices;
};

class WeightedPlanner {
 public:
  // A planner for a segment is `nested`: a forced engine has had its turn.
  WeightedPlanner(Shared& shared, const Children& sides, int64_t limit,
                  bool nested, Bounds& bounds, Changes* steps)
      : shared_(shared),
        ctx_(shared.ctx),
        weights_(*ctx_.weights()),
        pair_(&shared.grammar, sides.left, sides.right, &ctx_),
        engine_(nested ? Engine::kAuto : ctx_.engine()),
        limit_(limit),
        bounds_(bounds),
        steps_(steps) {}

  absl::Status Run() {
    const Box whole = pair_.whole();
    bounds_ = LengthBounds(whole, ctx_.options());
    if (bounds_.lower > limit_) return absl::OkStatus();
    RETURN_IF_ERROR(ctx_.Tick());
    if (!weights_.matches_are_free() || engine_ == Engine::kBitParallel) {
      tasks_.push_back({{whole}, bounds_, SweepNanoseconds(whole, limit_)});
    } else {
      RETURN_IF_ERROR(Guide());
    }
    if (bounds_.lower > limit_) return absl::OkStatus();
    ASSIGN_OR_RETURN(const bool tiled, TryHierarchy());
    if (tiled) return absl::OkStatus();
    double sweeps_ns = 0;
    for (Task& task : tasks_) {
      RETURN_IF_ERROR(TryLeaps(task));
      if (!task.solved) sweeps_ns += task.sweep_ns;
    }
    RETURN_IF_ERROR(SweepAll(sweeps_ns));
    if (steps_ == nullptr || bounds_.lower > limit_) return absl::OkStatus();
    for (const Task& task : tasks_) RETURN_IF_ERROR(AddAlignment(task));
    return absl::OkStatus();
  }

 private:
  double SweepNanoseconds(const Box& box, int64_t bound) const {
    if (bound < weights_.ShiftCost(box.shift())) return 0;
    const int64_t width =
        std::min(box.columns(), weights_.BandOf(box, bound).width());
    return WeightedSweepNanoseconds(box.rows(), width, ctx_);
  }

  absl::Status Guide() {
    DistanceOptions options = ctx_.options().Unweighted(Costs::kLevenshtein);
    if (weights_.least_edit() > 0) options.max = limit_ / weights_.least_edit();
    if (options.engine != Engine::kWavefront) options.engine = Engine::kAuto;
    ASSIGN_OR_RETURN(Comparison edits,
                     Align(pair_.grammar(), pair_.from(), pair_.to(), options));
    edits.work.guide_cost.reset();
    edits.work.rules_read = 0;
    ctx_.work() += edits.work;
    if (!edits.distance) {
      bounds_.lower = limit_ + 1;
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(sites_,
                     FindSites(pair_, edits.changes, shared_.sums, ctx_));
    WeightedPiece all{pair_.whole(), sites_};
    bounds_ = {all.lower(weights_), all.upper()};
    if (!ctx_.work().guide_cost) ctx_.work().guide_cost = all.upper();
    if (sites_.empty() || bounds_.lower > limit_) return absl::OkStatus();
    if (weights_.matches_are_best()) {
      all.box = {sites_.front().box.begin, sites_.back().box.end};
    }
    RETURN_IF_ERROR(Divide(all));
    bounds_.lower = 0;
    for (const Task& task : tasks_) bounds_.lower += task.bounds.lower;
    return absl::OkStatus();
  }

  // Adds `piece` to the tasks, cut up as far as pays.
  absl::Status Divide(const WeightedPiece& piece, bool may_cut = true) {
    const Bounds bounds{piece.lower(weights_), piece.upper()};
    const int64_t bound = std::min(bounds.upper, limit_);
    const double sweep_ns = SweepNanoseconds(piece.box, bound);
    if (!may_cut || bounds.lower == bounds.upper || bounds.lower > limit_) {
      tasks_.push_back({piece, bounds, sweep_ns, bounds.lower == bounds.upper});
      if (tasks_.back().solved) ctx_.Count(&PlanWork::pieces_by_guide);
      return absl::OkStatus();
    }
    auto max_bytes = static_cast<double>(ctx_.tuning().max_letters);
    if (engine_ != Engine::kGuided) {
      max_bytes = std::min(max_bytes, sweep_ns / ctx_.tuning().ns.seed_byte);
    }
    if (engine_ == Engine::kIndex) max_bytes = 0;
    ASSIGN_OR_RETURN(const std::vector<WeightedPiece> parts,
                     CutWeightedPiece(pair_, piece, bound,
                                      static_cast<int64_t>(max_bytes), ctx_));
    for (const WeightedPiece& part : parts) {
      // Only a much narrower band turns up many more seeds.
      RETURN_IF_ERROR(Divide(part, part.upper() < bound - bound / 2));
    }
    return absl::OkStatus();
  }

  absl::Status AlignSegments(const std::vector<Segment>& segments,
                             Changes& steps) {
    for (const auto& [box, cost] : segments) {
      if (cost == 0 && weights_.matches_are_free() &&
          weights_.least_edit() > 0) {
        continue;
      }
      ASSIGN_OR_RETURN(const Children sides, pair_.Cut(box));
      Bounds bounds;
      Changes local;
      RETURN_IF_ERROR(
          WeightedPlanner(shared_, sides, cost, /*nested=*/true, bounds, &local)
              .Run());
      if (bounds.lower != cost) return kInternal("a segment changed its cost");
      AddShiftedSteps(local, box.begin, steps);
    }
    return absl::OkStatus();
  }

  // Text that repeats has few distinct pairs of symbols, and their matrices can
  // beat the sweeps. Returns whether they did.
  absl::StatusOr<bool> TryHierarchy() {
    const int64_t bound = std::min(bounds_.upper, limit_);
    double budget_ns = kForever;
    if (engine_ != Engine::kHierarchy) {
      budget_ns = 0;
      for (const Task& task : tasks_) {
        // Leaps serve a narrow band better.
        if (!task.solved && weights_.BandOf(task.piece.box, bound).width() >
                                ctx_.tuning().weighted.most_band_radius) {
          budget_ns += task.sweep_ns / ctx_.options().threads;
        }
      }
      if (!IsAutomatic(engine_) ||
          budget_ns <= 16 * ctx_.tuning().plan.hierarchy_worth_ns) {
        return false;
      }
    }
    std::vector<Segment> segments;
    ASSIGN_OR_RETURN(
        const std::optional<int64_t> distance,
        WeightedTiledDistance(pair_, bound, budget_ns, shared_.sums,
                              shared_.matrices, ctx_,
                              steps_ == nullptr ? nullptr : &segments));
    if (!distance) return false;
    bounds_ = *distance > bound ? Bounds{bound + 1, bounds_.upper}
                                : Bounds{*distance, *distance};
    if (steps_ != nullptr) RETURN_IF_ERROR(AlignSegments(segments, *steps_));
    return true;
  }

  // The most that a task's distance can be and still be news. Beating the guide
  // is the only question: if nothing does, it is optimal.
  int64_t BoundOf(const Task& task) const {
    return std::min(task.bounds.upper - (task.piece.sites.empty() ? 0 : 1),
                    task.bounds.lower + limit_ - bounds_.lower);
  }

  void Settle(Task& task, int64_t bound, std::optional<int64_t> distance,
              Changes steps) {
    const Bounds now = distance ? Bounds{*distance, *distance}
                                : Bounds{bound + 1, task.bounds.upper};
    bounds_.lower += now.lower - task.bounds.lower;
    bounds_.upper += now.upper - task.bounds.upper;
    task.bounds = now;
    task.solved = true;
    if (distance) task.steps = std::move(steps);
  }

  absl::Status TryLeaps(Task& task) {
    const int64_t bound = BoundOf(task);
    const bool worth = engine_ == Engine::kIndex ||
                       !pair_.CanExpand(task.piece.box) ||
                       task.sweep_ns > ctx_.tuning().plan.band_worth_ns;
    if (task.solved || task.piece.sites.empty() || bound < task.bounds.lower ||
        !worth) {
      return absl::OkStatus();
    }
    std::vector<Segment> segments;
    ASSIGN_OR_RETURN(
        std::optional<int64_t> distance,
        BandMatrixDistance(pair_, task.piece, bound, shared_.matrices, ctx_,
                           steps_ == nullptr ? nullptr : &segments));
    if (!distance) return absl::OkStatus();
    if (*distance > bound) distance.reset();
    Changes steps;
    RETURN_IF_ERROR(AlignSegments(segments, steps));
    Settle(task, bound, distance, std::move(steps));
    return absl::OkStatus();
  }

  absl::Status Sweep(Task& task) {
    std::unique_lock lock(mutex_);
    if (task.solved || bounds_.lower > limit_) return absl::OkStatus();
    const int64_t bound = BoundOf(task);
    ASSIGN_OR_RETURN(const WeightedLetters letters,
                     ExpandWeighted(pair_, task.piece.box, ctx_));
    lock.unlock();
    Changes local;
    ASSIGN_OR_RETURN(
        const std::optional<int64_t> distance,
        WeightedFlatDistance(letters, letters.whole(), bound,
                             !task.piece.sites.empty(), ctx_,
                             steps_ == nullptr ? nullptr : &local));
    ctx_.Count(&PlanWork::pieces_expanded);
    Changes steps;
    AddShiftedSteps(local, task.piece.box.begin, steps);
    lock.lock();
    Settle(task, bound, distance, std::move(steps));
    return absl::OkStatus();
  }

  absl::Status SweepAll(double total_ns) {
    for (Task& task : tasks_) {
      if (task.solved) continue;
      // A task that outweighs the rest does better with the threads to itself.
      if (2 * task.sweep_ns > total_ns) {
        total_ns -= task.sweep_ns;
        RETURN_IF_ERROR(Sweep(task));
      }
    }
    return Drain(total_ns, ctx_.options().threads);
  }

  absl::Status Drain(double nanoseconds, int workers) {
    if (workers > 1 && ctx_.CanFork(nanoseconds)) {
      return ctx_.Fork(
          nanoseconds, [&] { return Drain(nanoseconds / 2, workers / 2); },
          [&] { return Drain(nanoseconds / 2, workers - workers / 2); });
    }
    for (size_t index = next_++; index < tasks_.size(); index = next_++) {
      RETURN_IF_ERROR(Sweep(tasks_[index]));
    }
    return absl::OkStatus();
  }

  absl::Status AddAlignment(const Task& task) {
    if (task.steps) {
      AddShiftedSteps(*task.steps, {}, *steps_);
      return absl::OkStatus();
    }
    for (const Site& site : task.piece.sites) {
      AddShiftedSteps(site.steps, {}, *steps_);
      if (!site.steps.empty()) continue;
      ASSIGN_OR_RETURN(const WeightedLetters letters,
                       ExpandWeighted(pair_, site.box, ctx_));
      Changes local;
      RETURN_IF_ERROR(WeightedFlatDistance(letters, letters.whole(), site.cost,
                                           /*close=*/true, ctx_, &local)
                          .status());
      AddShiftedSteps(local, site.box.begin, *steps_);
    }
    return absl::OkStatus();
  }

  Shared& shared_;
  RunContext& ctx_;
  const Weights& weights_;
  SymbolPair pair_;
  const Engine engine_;
  const int64_t limit_;
  std::vector<Site> sites_;
  std::vector<Task> tasks_;
  std::atomic<size_t> next_ = 0;
  std::mutex mutex_;  // Guards the pair and the bounds during the sweeps.
  Bounds& bounds_;
  Changes* steps_;
};

}  // namespace

absl::Status CompareWeighted(Grammar& grammar, const Symbol& from,
                             const Symbol& to, RunContext& ctx, Bounds& bounds,
                             Changes* steps) {
  const DistanceOptions& options = ctx.options();
  WeightedMatrices own_matrices(nullptr);
  Shared shared{
      grammar, ctx, LetterSums(&grammar, options.weights, options.unit),
      options.weighted_matrices != nullptr ? *options.weighted_matrices
                                           : own_matrices};
  return WeightedPlanner(shared, {from, to},
                         std::min(options.max, options.known_upper),
                         /*nested=*/false, bounds, steps)
      .Run();
}

}  // namespace stemma
