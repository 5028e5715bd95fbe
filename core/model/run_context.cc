#include "core/model/run_context.h"

#include <array>
#include <bit>
#include <future>

#include "absl/strings/cord.h"
#include "core/base/status.h"
#include "core/model/weights.h"
#include "core/model/work_time.h"

namespace stemma {
namespace {

constexpr absl::string_view kBoundsPayload = "stemma/bounds";
constexpr absl::string_view kBudgetSpent = "a budget of work is spent";

using CounterArray =
    std::array<int64_t, sizeof(WorkCounters) / sizeof(int64_t)>;

}  // namespace

Work& Work::operator+=(const Work& other) {
  auto sums = std::bit_cast<CounterArray, WorkCounters>(*this);
  const auto more = std::bit_cast<CounterArray, WorkCounters>(other);
  for (size_t i = 0; i < sums.size(); ++i) sums[i] += more[i];
  static_cast<WorkCounters&>(*this) = std::bit_cast<WorkCounters>(sums);
  if (other.guide_cost) guide_cost = guide_cost.value_or(0) + *other.guide_cost;
  return *this;
}

RunContext::Stage::Stage(RunContext* ctx, double nanoseconds)
    : ctx_(ctx), planned_(nanoseconds) {
  if (!ctx_->options_.progress) return;
  const std::lock_guard lock(ctx_->progress_mutex_);
  ctx_->planned_ += planned_;
}

RunContext::Stage::~Stage() {
  if (!ctx_->options_.progress) return;
  const std::lock_guard lock(ctx_->progress_mutex_);
  ctx_->planned_ -= planned_ - done_;
}

absl::Status RunContext::Stage::Advance(double share) {
  if (ctx_->options_.progress) {
    const std::lock_guard lock(ctx_->progress_mutex_);
    done_ += share * planned_;
    ctx_->done_ += share * planned_;
  }
  return ctx_->Tick();
}

absl::Status RunContext::Tick() {
  if (options_.progress) {
    const std::lock_guard lock(progress_mutex_);
    options_.progress(done_ / std::max({1.0, done_, planned_}));
  }
  if (options_.deadline &&
      std::chrono::steady_clock::now() >= *options_.deadline) {
    return absl::DeadlineExceededError("time ran out");
  }
  if (budget_end_ns_ && SpentNanoseconds() > *budget_end_ns_) {
    return absl::CancelledError(kBudgetSpent);
  }
  return absl::OkStatus();
}

double RunContext::SpentNanoseconds() {
  auto* live = reinterpret_cast<int64_t*>(static_cast<WorkCounters*>(&work_));
  CounterArray counts;
  for (size_t i = 0; i < counts.size(); ++i) {
    counts[i] = std::atomic_ref(live[i]).load(std::memory_order_relaxed);
  }
  return WorkNanoseconds({std::bit_cast<WorkCounters>(counts)}, tuning());
}

absl::StatusOr<bool> RunContext::WithinBudget(double nanoseconds, Task task) {
  const std::optional<double> outer = budget_end_ns_;
  const double end = SpentNanoseconds() + nanoseconds;
  budget_end_ns_ = std::min(end, outer.value_or(end));
  const absl::Status status = task();
  budget_end_ns_ = outer;
  if (status.ok()) return true;
  if (!absl::IsCancelled(status) || status.message() != kBudgetSpent) {
    return status;
  }
  Count(&PlanWork::budgets_spent);
  RETURN_IF_ERROR(Tick());
  return false;
}

absl::Status RunContext::Fork(double nanoseconds, Task first, Task second) {
  bool forked = CanFork(nanoseconds);
  if (forked && idle_threads_-- <= 0) {
    ++idle_threads_;
    forked = false;
  }
  if (!forked) {
    RETURN_IF_ERROR(first());
    return second();
  }
  Count(&CommonWork::threads_started);
  // Whichever ends first frees a core for the other's own forks.
  std::atomic<bool> one_ended = false;
  const auto run = [&](Task task) {
    absl::Status status = task();
    if (!one_ended.exchange(true)) ++idle_threads_;
    return status;
  };
  // If the system has no thread to give, `second` runs when it is awaited.
  std::future<absl::Status> other =
      std::async(std::launch::async | std::launch::deferred, run, second);
  absl::Status status = run(first);
  status.Update(other.get());
  return status;
}

const Weights& WeightsOf(const DistanceOptions& options) {
  static const Weights kLevenshtein({.substitutions = {1}});
  static const Weights kIndel({.substitutions = {3}});
  if (options.weights != nullptr) return *options.weights;
  return options.costs == Costs::kIndel ? kIndel : kLevenshtein;
}

Bounds LengthBounds(const Box& box, const DistanceOptions& options) {
  const Weights* weights = options.weights;
  return weights == nullptr
             ? Bounds{box.MinCost(), box.MaxCost(options.costs)}
             : Bounds{weights->ShiftCost(box.shift()), weights->MostCost(box)};
}

absl::Status TimeRanOut(const Bounds& bounds) {
  absl::Status status = absl::DeadlineExceededError(absl::StrFormat(
      "time ran out: the distance is in %d..%d", bounds.lower, bounds.upper));
  status.SetPayload(kBoundsPayload, absl::Cord(absl::string_view(
                                        reinterpret_cast<const char*>(&bounds),
                                        sizeof bounds)));
  return status;
}

std::optional<Bounds> BoundsReached(const absl::Status& status) {
  const auto payload = status.GetPayload(kBoundsPayload);
  if (!payload) return std::nullopt;
  Bounds bounds;
  std::string(*payload).copy(reinterpret_cast<char*>(&bounds), sizeof bounds);
  return bounds;
}

absl::Status CheckSupported(VectorForm form) {
  if (Supported(form)) return absl::OkStatus();
  return kInvalid("this processor lacks the instructions for that engine");
}

}  // namespace stemma
