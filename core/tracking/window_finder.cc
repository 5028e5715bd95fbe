#include "core/tracking/window_finder.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"

namespace stemma {
namespace {

// Sums the debts that a run of entries takes on, as the entries pass in order.
class DebtCursor {
 public:
  explicit DebtCursor(const std::vector<Debt>& debts)
      : debts_(debts), begun_(debts.begin()), ended_(debts.begin()) {}

  // Of those that begin up to `column`.
  Debt Until(int64_t column) {
    for (; begun_ != debts_.end() && begun_->begin <= column; ++begun_) {
      Add(*begun_, until_);
    }
    return until_;
  }
  // Of those that end before it.
  Debt Before(int64_t column) {
    for (; ended_ != debts_.end() && ended_->end < column; ++ended_) {
      Add(*ended_, before_);
    }
    return before_;
  }

 private:
  static void Add(const Debt& debt, Debt& sum) {
    sum.letters += debt.letters;
    sum.removed += debt.removed;
  }

  const std::vector<Debt>& debts_;
  std::vector<Debt>::const_iterator begun_;
  std::vector<Debt>::const_iterator ended_;
  Debt until_;
  Debt before_;
};

// A run's saving and its reach are each a term of its first entry plus a term
// of its last. These are the former.
struct RunStart {
  int64_t reach_before = 0;
  int64_t best_saving = 0;  // Among this entry and all before it,
  size_t best = 0;          // and the last entry that has it.
};

}  // namespace

size_t WindowFinder::TopLevel() const {
  const FloorModel& model = path_.model();
  return model.LevelFor(std::min(model.Reach(path_.cost()), path_.size().to) +
                        DebtCursor(debts_).Until(INT64_MAX).removed +
                        2 * spare_);
}

double WindowFinder::Share() const {
  double inside = 0;
  for (const Path::Entry& entry : path_.entries()) {
    if (entry.in_window) inside += static_cast<double>(entry.node->cost);
  }
  return inside / static_cast<double>(path_.cost() + 1);
}

std::vector<WindowFinder::Run> WindowFinder::UnsafeRuns(size_t level,
                                                        bool hoped) {
  const FloorModel& model = path_.model();
  const std::vector<Path::Entry>& entries = path_.entries();
  ctx_.Count(&TrackingWork::path_nodes_scanned, std::ssize(entries));
  // A spare letter can add to the path's cost, and take from a floor.
  const int64_t spare_saving =
      model.Wear(spare_) + 2 * model.costs().MostCost({{}, {spare_, 0}});
  const int64_t narrower = level == 0 ? -1 : model.Radius(level - 1);
  std::vector<Run> runs;
  std::vector<RunStart> starts;
  starts.reserve(entries.size());
  DebtCursor debts(debts_);
  int64_t saving = 0;  // Of the whole entries so far.
  int64_t reach = 0;
  // A run that ends here must start before each of these three entries.
  size_t after_edit = 0;
  size_t too_near = 0;
  size_t window_start = 0;
  for (size_t last = 0; last < entries.size(); ++last) {
    const Path::Entry& entry = entries[last];
    const FloorSums& sums = entry.node->At(level);
    const Debt debt_before = debts.Before(entry.begin.to);
    const Debt debt_until = debts.Until(entry.box().end.to);
    RunStart start{reach + debt_before.removed};
    reach += model.Reach(entry.node->cost);
    if (entry.node->edited) after_edit = last + 1;
    if (last == 0 || !entries[last - 1].joins_next) window_start = last;
    while (too_near < last && reach + debt_until.removed + 2 * spare_ -
                                      starts[too_near].reach_before >
                                  narrower) {
      ++too_near;
    }
    const int64_t own = saving + sums.saving_to_end +
                        model.Wear(debt_until.letters) + spare_saving;
    if (const size_t limit = std::min({after_edit, too_near, window_start});
        limit > 0 && starts[limit - 1].best_saving + own > 0) {
      const RunStart& best = starts[limit - 1];
      const size_t longest =
          std::ranges::upper_bound(starts, -own, {}, &RunStart::best_saving) -
          starts.begin();
      runs.push_back(
          {hoped ? longest : best.best, last, best.best_saving + own});
    }
    saving += entry.node->excess - sums.floor - (hoped ? sums.hope : 0);
    start.best_saving =
        sums.saving_from_start - saving - model.Wear(debt_before.letters);
    start.best = last;
    if (last > 0 && starts.back().best_saving > start.best_saving) {
      start.best_saving = starts.back().best_saving;
      start.best = starts.back().best;
    }
    starts.push_back(start);
  }
  return runs;
}

bool WindowFinder::MarkEnds(const Run& run) {
  bool any = false;
  for (const size_t index : {run.first, run.last}) {
    Path::Entry& entry = path_.entries()[index];
    entry.to_open = path_.CanOpen(*entry.node);
    any |= entry.to_open;
  }
  return any;
}

absl::Status WindowFinder::Widen(size_t level) {
  while (true) {
    std::vector<Run> runs = UnsafeRuns(level, /*hoped=*/true);
    std::reverse(runs.begin(), runs.end());
    bool opening = false;
    size_t covered = SIZE_MAX;  // From here on, by the runs that end later.
    for (const Run& run : runs) {
      if (run.first >= covered) continue;
      covered = run.first;
      if (MarkEnds(run)) {
        opening = true;
        continue;
      }
      for (size_t i = run.first; i <= run.last; ++i) {
        path_.entries()[i].in_window = true;
        path_.entries()[i].joins_next |= i < run.last;
      }
    }
    if (!opening) return absl::OkStatus();
    RETURN_IF_ERROR(path_.OpenMarked());
  }
}

int64_t WindowFinder::Choose(size_t first, size_t end, int64_t wanted,
                             size_t level, std::vector<size_t>& chosen) const {
  const auto hope_of = [&](size_t index) {
    return static_cast<double>(path_.entries()[index].node->At(level).hope);
  };
  double all = 0;
  for (size_t i = first; i < end; ++i) all += hope_of(i);
  const FloorModel& model = path_.model();
  const double blocks =
      std::ceil(static_cast<double>(wanted) /
                static_cast<double>(model.Hope(model.block_rows())));
  double passed = 0;
  for (size_t i = first; i < end; ++i) {
    if (hope_of(i) == 0) continue;
    const double before = std::round(passed / all * blocks);
    passed += hope_of(i);
    if (static_cast<double>(wanted) >= all ||
        std::round(passed / all * blocks) > before) {
      chosen.push_back(i);
    }
  }
  return std::min<int64_t>(wanted, std::llround(all));
}

absl::StatusOr<WindowFinder::Step> WindowFinder::MeasureOrOpen(
    const std::vector<size_t>& chosen, int64_t hope, size_t level,
    Budget budget) {
  if (chosen.empty()) return Step::kDone;
  if (!budget(FloorMeter::Nanoseconds(path_.model(), path_.size().to, hope,
                                      level, ctx_.tuning()),
              Share())) {
    return Step::kOverBudget;
  }
  bool opening = false;
  for (const size_t index : chosen) opening |= MarkEnds({index, index});
  RETURN_IF_ERROR(opening ? path_.OpenMarked() : meter_.Measure(chosen, level));
  return Step::kAgain;
}

absl::StatusOr<WindowFinder::Step> WindowFinder::MeasureUnsafeRuns(
    size_t level, Budget budget) {
  std::vector<Run> runs = UnsafeRuns(level, /*hoped=*/false);
  if (runs.empty()) return Step::kDone;
  // The worst runs go first. Those that overlap them may then need nothing.
  std::ranges::stable_sort(runs, std::greater(), &Run::saving);
  std::vector<Run> taken;
  bool opening = false;
  for (const Run& run : runs) {
    const auto next =
        std::ranges::lower_bound(taken, run.first + 1, {}, &Run::last);
    if (next != taken.end() && next->first < run.last) continue;
    taken.insert(next, run);
    opening |= MarkEnds(run);
  }
  if (opening) {
    RETURN_IF_ERROR(path_.OpenMarked());
    return Step::kAgain;
  }
  std::vector<size_t> chosen;
  int64_t hope = 0;
  for (const Run& run : taken) {
    hope += Choose(run.first + 1, run.last, run.saving, level, chosen);
  }
  if (chosen.empty()) {
    return kInternal("a run is unsafe, and has no floor left to measure");
  }
  return MeasureOrOpen(chosen, hope, level, budget);
}

absl::StatusOr<bool> WindowFinder::Certify(Budget budget) {
  RETURN_IF_ERROR(path_.OpenAll(
      [](const Path::Entry& entry) { return entry.node->edited; }));
  for (Path::Entry& entry : path_.entries()) {
    entry.in_window = entry.node->edited;
    entry.joins_next = false;
  }
  // The windows that no floor can spare come first: they may end the search.
  RETURN_IF_ERROR(Widen(0));
  // Wide floors serve the narrow levels too.
  for (size_t level = TopLevel() + 1; level-- > 0;) {
    for (Step step = Step::kAgain; step == Step::kAgain;) {
      RETURN_IF_ERROR(Widen(level));
      ASSIGN_OR_RETURN(step, MeasureUnsafeRuns(level, budget));
      if (step == Step::kOverBudget) return false;
    }
  }
  return budget(0, Share());
}

absl::StatusOr<std::optional<std::vector<PathWindow>>> WindowFinder::Find(
    int64_t spare, Budget budget) {
  spare_ = spare;
  ASSIGN_OR_RETURN(const bool certified, Certify(budget));
  if (!certified) return std::nullopt;
  RETURN_IF_ERROR(path_.OpenAll([](const Path::Entry& entry) {
    return entry.in_window && entry.node->height > 0;
  }));
  std::vector<PathWindow> windows;
  bool joined = false;
  bool has_core = false;
  for (size_t i = 0; i < path_.entries().size(); ++i) {
    const Path::Entry& entry = path_.entries()[i];
    if (!entry.in_window) continue;
    if (!std::exchange(joined, entry.joins_next)) {
      windows.push_back({i, i, entry.box()});
      has_core = false;
    }
    PathWindow& window = windows.back();
    window.end = i + 1;
    window.box.end = entry.box().end;
    window.cost += entry.node->cost;
    if (!entry.node->edited) continue;
    if (!std::exchange(has_core, true)) window.core.begin = entry.begin;
    window.core.end = entry.box().end;
  }
  return windows;
}

absl::StatusOr<WindowFinder::Step> WindowFinder::MeasureEvenly(int64_t floors,
                                                               size_t level,
                                                               Budget budget) {
  Step step = Step::kAgain;
  while (step == Step::kAgain) {
    int64_t wanted = floors;
    for (const Path::Entry& entry : path_.entries()) {
      wanted -= entry.node->At(level).floor;
    }
    std::vector<size_t> chosen;
    if (wanted > 0) {
      wanted = Choose(0, path_.entries().size(), wanted, level, chosen);
    }
    ASSIGN_OR_RETURN(step, MeasureOrOpen(chosen, wanted, level, budget));
  }
  return step;
}

absl::Status WindowFinder::Prepare(Budget budget) {
  const FloorModel& model = path_.model();
  const int64_t cost = path_.cost();
  const size_t top =
      model.LevelFor(std::min(2 * model.Reach(cost), path_.size().to));
  RETURN_IF_ERROR(MeasureEvenly(model.Excess(cost, path_.size()) +
                                    model.Wear(model.Reach(cost)),
                                top, budget)
                      .status());
  for (size_t level = top + 1; level-- > 0;) {
    ASSIGN_OR_RETURN(const Step step, MeasureEvenly(kNoLimit, level, budget));
    if (step == Step::kDone) break;
  }
  return absl::OkStatus();
}

}  // namespace stemma
