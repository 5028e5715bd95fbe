// Finds the windows of an edited path: the stretches outside which it is still
// optimal. This is a local form of §6 of Gorbachev and Kociumaka, in which
// floors stand for self-edit distance.
//
// A detour that leaves the path in block i and rejoins it in block j pays the
// floors of the blocks between, while the path pays the costs of blocks i to j.
// So a detour can save at most the difference. Only one that passes an edit can
// save anything, since the path was optimal before. The windows are the union
// of the runs i..j that hold an edit and where the difference is positive:
//
//   block    1    2    3    4    5    6
//   cost     0   10  500   20    0    0     block 3 is edited
//   floor  600  600    0  600  600  600
//   window      [-----------]               1..4 saves 530 - 600, so nothing
//
// A detour that is cheaper than a run stays within that run's cost of the path,
// in columns. So a cheap run needs only narrow floors, and a dear one, which is
// long, needs wide floors in only a few of its blocks. Floors are measured when
// a run first needs them.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/tracking/floor_meter.h"
#include "core/tracking/path_edits.h"

namespace stemma {

class WindowFinder {
 public:
  // Asked before each step whether to go on, given the time that the next
  // floors would take, and the share of the path's cost in the windows so far.
  using Budget = absl::FunctionRef<bool(double floors_ns, double share)>;

  // The pointers must outlive this.
  WindowFinder(Path* path, const std::vector<Debt>* debts, FloorMeter* meter,
               RunContext* ctx)
      : path_(*path), debts_(*debts), meter_(*meter), ctx_(*ctx) {}

  // The windows, in order, or nothing if the budget refused a step. They also
  // hold if up to `spare` more letters are edited in their cores.
  // Errors: those of Path and FloorMeter.
  // Cost: O(log^2 n) beside the blocks in the windows, and the floors that are
  // missing. All the floors that a distance k can need take O(k^2 / 64).
  absl::StatusOr<std::optional<std::vector<PathWindow>>> Find(int64_t spare,
                                                              Budget budget);

  // Measures ahead. First comes a sample of floors that are wide enough for
  // twice the distance. Then every block gets the widest that the budget
  // allows.
  absl::Status Prepare(Budget budget);

 private:
  // Entries `first` to `last`, and the most that a detour saves between them.
  struct Run {
    size_t first = 0;
    size_t last = 0;
    int64_t saving = 0;
  };
  enum class Step { kDone, kAgain, kOverBudget };

  // Returns whether the budget allowed it all.
  absl::StatusOr<bool> Certify(Budget budget);
  size_t TopLevel() const;
  double Share() const;

  // For each entry, a run that ends there, holds an edit, leaves the windows,
  // needs floors of `level`, and on which a detour may save something. With
  // `hoped`, it is the longest, and floors count as they are hoped to be.
  // Otherwise it is the one that saves most.
  std::vector<Run> UnsafeRuns(size_t level, bool hoped);
  // Marks those ends of a run that have parts, and returns whether any has.
  bool MarkEnds(const Run& run);
  // Widens the windows by the runs that measuring is not expected to make safe.
  absl::Status Widen(size_t level);
  absl::StatusOr<Step> MeasureUnsafeRuns(size_t level, Budget budget);
  // Measures all over the path, until its floors add up to `floors`.
  absl::StatusOr<Step> MeasureEvenly(int64_t floors, size_t level,
                                     Budget budget);
  // Appends entries among [first, end), spread evenly, whose hope adds up to
  // about `wanted`. Returns that, or all their hope if it is less.
  int64_t Choose(size_t first, size_t end, int64_t wanted, size_t level,
                 std::vector<size_t>& chosen) const;
  // Measures them if all are blocks, and otherwise opens those that are not.
  absl::StatusOr<Step> MeasureOrOpen(const std::vector<size_t>& chosen,
                                     int64_t hope, size_t level, Budget budget);

  Path& path_;
  const std::vector<Debt>& debts_;
  FloorMeter& meter_;
  RunContext& ctx_;
  int64_t spare_ = 0;
};

}  // namespace stemma
