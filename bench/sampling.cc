// Precision sampling, beside the unsampled tree distance and the exact one.
#include <algorithm>

#include "absl/strings/str_format.h"
#include "bench/measure.h"
#include "bench/workspace.h"
#include "core/estimate/sampler.h"
#include "core/grammar/build.h"
#include "core/plan/distance.h"
#include "tests/support/edited_pairs.h"
#include "versioning/compare/estimator.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

using absl::StrFormat;

bool Holds(const Bounds& bounds, int64_t value) {
  return bounds.lower <= value && value <= bounds.upper;
}

std::string Percent(int64_t part, int64_t whole) {
  return StrFormat(
      "%.1f%%", 100.0 * static_cast<double>(part) / static_cast<double>(whole));
}

std::string Extent(const std::vector<double>& values) {
  return StrFormat("%.2f, %.2f, %.2f", std::ranges::min(values), Median(values),
                   std::ranges::max(values));
}

// One seed on one pair.
struct SamplingRun {
  int64_t distance = 0;
  int64_t unsampled = 0;
  SampledDistance sampled;
  Work work;
  std::array<double, 3> seconds{};  // Sampled, unsampled and exact.
};

using SamplingRuns = std::vector<SamplingRun>;

constexpr int kSeedsPerPair = 5;

// Adds nothing for equal texts, or if length times distance is so large that
// the unsampled tree would take many seconds.
void SamplePair(Grammar& grammar, const Symbol& from, const Symbol& to,
                Random& random, SamplingRuns& runs) {
  SamplingRun run;
  run.seconds[2] = TimeOnce(
      [&] { run.distance = *Check(Distance(grammar, from, to, {})).distance; });
  if (run.distance == 0 || from.size.bytes * run.distance > 2'000'000'000) {
    return;
  }
  const auto sample = [&](const DistanceOptions& options) {
    RunContext ctx(&options);
    Sampler sampler(&grammar, nullptr, random.Between(0, INT32_MAX));
    run.sampled = Check(sampler.Update(from, to, ctx));
    run.work = ctx.work();
  };
  run.seconds[1] = TimeOnce([&] { sample(UnsampledOptions()); });
  run.unsampled = run.sampled.tree_distance;
  for (int seed = 0; seed < kSeedsPerPair; ++seed) {
    run.seconds[0] = TimeOnce([&] { sample({}); });
    runs.push_back(run);
  }
}

SamplingRuns SampleHistory(Workspace& workspace, const std::string& history,
                           int64_t pairs, std::initializer_list<int64_t> lags,
                           Random& random) {
  workspace.Import(history);
  const auto store = workspace.Open(history);
  const int64_t versions = Check(FindDocument(*store, history)).versions;
  SamplingRuns runs;
  while (std::ssize(runs) < pairs * kSeedsPerPair) {
    const int64_t lag = random.Pick(lags);
    const int64_t first = random.Between(1, versions - lag);
    SamplePair(store->grammar(), Find(*store, history, first).content.root,
               Find(*store, history, first + lag).content.root, random, runs);
  }
  return runs;
}

SamplingRuns SampleGenerated(Spread spread, int64_t pairs, Random& random) {
  SamplingRuns runs;
  while (std::ssize(runs) < pairs * kSeedsPerPair) {
    const int64_t length = random.Between(40'000, 160'000);
    const int64_t edits = random.Pick({80, 200, 500, 1500, 5000});
    const EditedPair pair = GeneratedPair(random, spread, length, edits);
    const auto store = Check(Store::Detached());
    Grammar& grammar = store->grammar();
    SamplePair(grammar, grammar.Spell(pair.from), grammar.Spell(pair.to),
               random, runs);
  }
  return runs;
}

void PrintSamplingRuns(const std::string& name, const SamplingRuns& runs) {
  std::vector<double> ratios;
  std::vector<double> widths;
  ratios.reserve(runs.size());
  widths.reserve(runs.size());
  int64_t close = 0;
  int64_t inside = 0;
  Work work;
  std::array<double, 3> seconds{};
  for (const SamplingRun& run : runs) {
    const Bounds& likely = run.sampled.likely;
    ratios.push_back(static_cast<double>(run.sampled.tree_distance) /
                     static_cast<double>(run.unsampled));
    widths.push_back(static_cast<double>(likely.upper) /
                     static_cast<double>(std::max<int64_t>(1, likely.lower)));
    close += ratios.back() >= 0.5 && ratios.back() <= 2 ? 1 : 0;
    inside += Holds(likely, run.distance) ? 1 : 0;
    work += run.work;
    for (size_t i = 0; i < seconds.size(); ++i) {
      seconds[i] += run.seconds[i] / static_cast<double>(runs.size());
    }
  }
  PrintRow({name, std::to_string(runs.size()), Percent(close, std::ssize(runs)),
            Extent(ratios),
            Percent(work.sample_nodes_pruned,
                    work.sample_nodes_pruned + work.sample_nodes_kept),
            Percent(inside, std::ssize(runs)), Ratio(Median(widths)),
            Duration(seconds[0]), Duration(seconds[1]), Duration(seconds[2])});
}

// The constants were chosen on other seeds, and at other lags.
void BenchSamplingError(Workspace& workspace) {
  PrintTable(
      "Sampling over the unsampled tree distance: 200 pairs, 5 seeds each",
      {"Pairs", "Runs", "Within a factor 2", "Least, median, most",
       "Nodes pruned", "Distance inside the range", "Upper over lower, median",
       "Sampling, mean", "Unsampled", "Exact"});
  Random random(2);
  SamplingRuns all;
  const auto add = [&](const std::string& name, const SamplingRuns& runs) {
    PrintSamplingRuns(name, runs);
    all.insert(all.end(), runs.begin(), runs.end());
  };
  add("`spec`", SampleHistory(workspace, "spec", 50, {2, 4, 8, 16}, random));
  add("`zh`", SampleHistory(workspace, "zh", 25, {2, 4, 8, 16}, random));
  add("`pci`", SampleHistory(workspace, "pci", 5, {3}, random));
  add("Scattered edits", SampleGenerated(Spread::kScattered, 40, random));
  add("Clustered edits", SampleGenerated(Spread::kClustered, 40, random));
  add("Block edits", SampleGenerated(Spread::kBlocks, 40, random));
  PrintSamplingRuns("All", all);
  std::erase_if(
      all, [](const SamplingRun& run) { return run.sampled.precision == 0; });
  PrintSamplingRuns("Those that pruned", all);
}

void BenchSamplingAt(int64_t length) {
  constexpr int kUpdates = 2000;
  const auto store = Check(Store::Detached());
  Grammar& grammar = store->grammar();
  Random random(1);
  std::array<Text, 2> texts;
  texts[0] = texts[1] =
      SpellText(grammar, "", {Utf8(random.Text(kProse, length))});
  const auto edit = [&](Text& text, int64_t most) {
    Symbol& root = text.content.root;
    const int64_t at = random.Between(0, root.size.bytes - most);
    root = Check(Splice(
        grammar, root,
        {{at, at + random.Between(0, most),
          grammar.Spell(Utf8(random.Text(kProse, random.Between(1, most))))}}));
  };
  for (int block = 0; block < 50; ++block) edit(texts[1], 200);
  Comparator exact(store.get(), {.threads = DefaultThreads()});
  Comparator sampling(store.get(), {});
  Estimator estimator(&sampling, 0);
  const double first =
      TimeOnce([&] { Check(estimator.Between(texts[0], texts[1])); });
  Check(exact.Follow(texts[0], texts[1], {.prepare = true}));
  std::array<std::vector<double>, 2> times;
  std::vector<double> ratios;
  int64_t inside = 0;
  for (int update = 0; update < kUpdates; ++update) {
    edit(texts[update % 2], 1);
    ValueEstimate sampled;
    int64_t distance = 0;
    times[0].push_back(TimeOnce(
        [&] { sampled = Check(estimator.Between(texts[0], texts[1])); }));
    times[1].push_back(
        TimeOnce([&] { distance = Check(exact.Follow(texts[0], texts[1])); }));
    ratios.push_back(static_cast<double>(*sampled.tree_distance) /
                     static_cast<double>(distance));
    inside += Holds(sampled.bounds, distance) ? 1 : 0;
  }
  PrintRow({std::to_string(length), Duration(first),
            Duration(Median(times[0])) + ", " + Duration(Mean(times[0])),
            Duration(Median(times[1])) + ", " + Duration(Mean(times[1])),
            Extent(ratios), Percent(inside, kUpdates)});
}

}  // namespace

void BenchSampling(Workspace& workspace) {
  BenchSamplingError(workspace);
  PrintTable(
      "Random text with 50 rewritten blocks, then 2,000 edits of a character "
      "at random places, in each text by turns",
      {"Length", "First sampling", "Sampling: median, mean update",
       "Exact: median, mean update",
       "Tree distance over exact: least, median, most",
       "Distance inside the range"});
  for (const int64_t length : {100'000, 1'000'000, 10'000'000}) {
    BenchSamplingAt(length);
  }
}

}  // namespace stemma
