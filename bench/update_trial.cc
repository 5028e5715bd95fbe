#include "bench/update_trial.h"

#include <algorithm>

#include "bench/measure.h"
#include "core/model/work_time.h"
#include "versioning/history/edit.h"

namespace stemma {

Timings RunTrial(Store& store, const Text& other, const Text& head,
                 const Trial& trial) {
  constexpr Outlook kTracked{.updates = 16, .prepare = true};
  store.alignments().Stage();
  std::array lineages = {Check(Lineage::Of(store, "other")),
                         Check(Lineage::Of(store, "head"))};
  Check(lineages[1].Append(head.content, {}, MadeBy::kOneWayEdits));
  Check(lineages[0].Append(other.content, {}, MadeBy::kOneWayEdits));
  const DistanceOptions options{.threads = DefaultThreads()};
  const Metric metric = Check(Metric::Parse(trial.metric));
  Comparator tracked(&store, options, {}, metric);
  std::array texts = {lineages[0].tip().AsText(), lineages[1].tip().AsText()};
  int64_t distance = 0;
  const auto update = [&] {
    distance = Check(tracked.Follow(texts[0], texts[1], kTracked));
    if (trial.saved) Check(tracked.Save());
  };
  Timings timings{.track = TimeOnce(update)};
  timings.first_distance = distance;
  const int64_t bytes = store.alignments().bytes();
  const double work_ns = WorkNanoseconds(tracked.work(), options.tuning);
  Random random(1);
  std::vector<double> updates;
  std::vector<double> afresh;
  for (int64_t i = 0; i < trial.edits; ++i) {
    const size_t side = trial.edited == Edited::kOther ||
                                (trial.edited == Edited::kByTurns && i % 2 == 1)
                            ? 0
                            : 1;
    Check(Edit(store, lineages[side],
               {trial.editing(random, i, texts[side].content.length())}, {},
               /*each=*/false, [] { return absl::OkStatus(); }));
    texts[side] = lineages[side].tip().AsText();
    updates.push_back(TimeOnce(update));
    if ((i + 1) % (trial.edits / trial.fresh_samples) != 0) continue;
    Comparator fresh(&store, options, {.earlier = false}, metric);
    afresh.push_back(TimeOnce([&] {
      Require(Check(fresh.Distance(texts[0], texts[1])) == distance,
              "the updated distance");
    }));
  }
  timings.update = Mean(updates);
  timings.slowest = std::ranges::max(updates);
  timings.work = (WorkNanoseconds(tracked.work(), options.tuning) - work_ns) /
                 1e9 / static_cast<double>(trial.edits);
  timings.fresh = Mean(afresh);
  timings.bytes = static_cast<double>(store.alignments().bytes() - bytes) /
                  static_cast<double>(trial.edits);
  return timings;
}

}  // namespace stemma
