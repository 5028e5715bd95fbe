#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/model/options.h"

namespace stemma {

// A distance, or nothing if it exceeds the bound that was asked for.
using MaybeDistance = absl::StatusOr<std::optional<int64_t>>;

// What the engines of one comparison share: its options, deadline, threads and
// work counters. Thread-safe.
class RunContext {
 public:
  using Task = absl::FunctionRef<absl::Status()>;

  // `options` must outlive this.
  explicit RunContext(const DistanceOptions* options)
      : options_(*options), idle_threads_(options->threads - 1) {}

  const DistanceOptions& options() const { return options_; }
  const Tuning& tuning() const { return options_.tuning; }
  Costs costs() const { return options_.costs; }
  const Weights* weights() const { return options_.weights; }
  Unit unit() const { return options_.unit; }
  Engine engine() const { return options_.engine; }
  VectorForm form() const { return options_.form; }

  void Count(int64_t Work::*counter, int64_t amount = 1) {
    std::atomic_ref(work_.*counter)
        .fetch_add(amount, std::memory_order_relaxed);
  }
  // Requires: no task is running.
  Work& work() { return work_; }

  // Reports progress. Errors: DeadlineExceeded once time has run out, and
  // Cancelled once a budget has.
  absl::Status Tick();

  // Runs `task` under a budget of work, as WorkNanoseconds counts it. Returns
  // false if the task was stopped, at a Tick, for having spent it. Budgets
  // nest. Requires: no other task is running.
  absl::StatusOr<bool> WithinBudget(double nanoseconds, Task task);

  // A long step, weighted by its expected time. Progress is the share done of
  // all the stages begun so far.
  class Stage {
   public:
    Stage(RunContext* ctx, double nanoseconds);
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;
    ~Stage();

    // Adds `share` of the stage to what is done, then ticks.
    absl::Status Advance(double share);

   private:
    RunContext* ctx_;
    double planned_;
    double done_ = 0;
  };

  // Whether work of this length is worth a thread, and one is idle.
  bool CanFork(double nanoseconds) const {
    return nanoseconds >= 2 * tuning().ns.thread_start && idle_threads_ > 0;
  }
  // Runs both, side by side if CanFork, and returns the first error.
  absl::Status Fork(double nanoseconds, Task first, Task second);

 private:
  double SpentNanoseconds();

  const DistanceOptions& options_;
  Work work_;
  std::optional<double> budget_end_ns_;
  std::atomic<int> idle_threads_;
  std::mutex progress_mutex_;  // Guards the rest, and the stages.
  double planned_ = 0;
  double done_ = 0;
};

// The options' weights, or weights that equal their unit or indel costs.
const Weights& WeightsOf(const DistanceOptions& options);

// What the lengths alone say of a distance.
Bounds LengthBounds(const Box& box, const DistanceOptions& options);

// DeadlineExceeded, naming the bounds that were reached.
absl::Status TimeRanOut(const Bounds& bounds);
// Those bounds, if `status` came from there.
std::optional<Bounds> BoundsReached(const absl::Status& status);

// InvalidArgument unless this processor can run `form`.
absl::Status CheckSupported(VectorForm form);

}  // namespace stemma
