#include "core/distance/job.h"

#include <future>

#include "absl/strings/cord.h"
#include "core/base/status.h"
#include "core/weights/weights.h"

namespace stemma {
namespace {

constexpr absl::string_view kBoundsPayload = "stemma/bounds";

}  // namespace

Work& Work::operator+=(const Work& other) {
  for (int64_t Work::*counter : {&Work::anchors,
                                 &Work::cuts,
                                 &Work::pieces_by_guide,
                                 &Work::pieces_by_wavefront,
                                 &Work::pieces_expanded,
                                 &Work::pieces_reused,
                                 &Work::wavefront_cells,
                                 &Work::kernel_cells,
                                 &Work::skipped_cells,
                                 &Work::letters_expanded,
                                 &Work::bytes_hashed,
                                 &Work::rules_read,
                                 &Work::threads_started,
                                 &Work::matrices_built,
                                 &Work::matrices_used,
                                 &Work::combed_cells,
                                 &Work::lasting_cuts_made,
                                 &Work::stored_pieces_used,
                                 &Work::frontier_rows,
                                 &Work::weighted_cells,
                                 &Work::band_matrices_used,
                                 &Work::windows_searched,
                                 &Work::sample_cells_built}) {
    this->*counter += other.*counter;
  }
  if (other.guide_cost) guide_cost = guide_cost.value_or(0) + *other.guide_cost;
  return *this;
}

Job::Stage::Stage(Job* job, double nanoseconds)
    : job_(job), planned_(nanoseconds) {
  if (!job_->options_.progress) return;
  const std::lock_guard lock(job_->progress_mutex_);
  job_->planned_ += planned_;
}

Job::Stage::~Stage() {
  if (!job_->options_.progress) return;
  const std::lock_guard lock(job_->progress_mutex_);
  job_->planned_ -= planned_ - done_;
}

absl::Status Job::Stage::Advance(double share) {
  if (job_->options_.progress) {
    const std::lock_guard lock(job_->progress_mutex_);
    done_ += share * planned_;
    job_->done_ += share * planned_;
  }
  return job_->Tick();
}

absl::Status Job::Tick() {
  if (options_.progress) {
    const std::lock_guard lock(progress_mutex_);
    options_.progress(done_ / std::max({1.0, done_, planned_}));
  }
  if (options_.deadline &&
      std::chrono::steady_clock::now() >= *options_.deadline) {
    return absl::DeadlineExceededError("time ran out");
  }
  return absl::OkStatus();
}

absl::Status Job::Fork(double nanoseconds, Task first, Task second) {
  bool forked = CanFork(nanoseconds);
  if (forked && idle_threads_-- <= 0) {
    ++idle_threads_;
    forked = false;
  }
  if (!forked) {
    RETURN_IF_ERROR(first());
    return second();
  }
  Count(&Work::threads_started);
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
