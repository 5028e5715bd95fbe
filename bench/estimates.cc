// Estimates, beside the exact distance.
#include "absl/strings/str_format.h"
#include "bench/classes.h"
#include "tests/support/texts.h"
#include "versioning/compare/estimator.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

using absl::StrFormat;

double Share(int64_t part, int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}
double Lowest(const std::vector<double>& values) {
  return *std::min_element(values.begin(), values.end());
}
double Highest(const std::vector<double>& values) {
  return *std::max_element(values.begin(), values.end());
}

// Each over the exact distance.
struct Errors {
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> sampled;
  int64_t inside = 0;

  void Print(const std::string& name, const std::string& time,
             const std::string& speed_up) const {
    PrintRow({name, StrFormat("%.2f", Median(lower)),
              StrFormat("%.3f", Median(upper)),
              StrFormat("%.3f", Highest(upper)), time, speed_up,
              StrFormat("%.2f, %.1f, %.1f", Lowest(sampled), Median(sampled),
                        Highest(sampled)),
              StrFormat("%d of %d", inside, sampled.size())});
  }
};

void BenchBounds(Workspace& workspace) {
  PrintTable("Estimates over the exact distance, on the standard pairs",
             {"History, lag", "Lower, median", "Upper, median", "Upper, worst",
              "Mean time", "Speed-up over exact",
              "Tree distance: least, median, most", "Inside sampling's range"});
  Errors all;
  for (const bool chinese : {false, true}) {
    for (const PairClass& group : ReadClasses(workspace, chinese)) {
      const auto store = workspace.Open(group.history);
      Errors own;
      double total = 0;
      for (const Pair& pair : group.pairs) {
        const auto guess = [&](std::optional<uint64_t> seed) {
          Comparator comparator(store.get(), {.threads = DefaultThreads()},
                                {.earlier = false});
          return Check(Estimator(&comparator, seed)
                           .Between(Find(*store, group.history, pair.from),
                                    Find(*store, group.history, pair.to)));
        };
        Bounds bounds;
        total += Time([&] { bounds = guess({}).bounds; });
        Require(bounds.lower <= pair.distance && pair.distance <= bounds.upper,
                "the distance is outside its bounds");
        const ValueEstimate sampled = guess(0);
        for (Errors* errors : {&own, &all}) {
          errors->lower.push_back(Share(bounds.lower, pair.distance));
          errors->upper.push_back(Share(bounds.upper, pair.distance));
          errors->sampled.push_back(
              Share(*sampled.tree_distance, pair.distance));
          errors->inside += sampled.bounds.lower <= pair.distance &&
                                    pair.distance <= sampled.bounds.upper
                                ? 1
                                : 0;
        }
      }
      own.Print(group.Name(), group.PerPair(total),
                Ratio(TimeClass(workspace, group, {}) / total));
    }
  }
  all.Print("All", "", "");
}

// The guide's thresholds were chosen with the standard pairs in view.
void BenchOtherPairs(Workspace& workspace) {
  constexpr int kPairs = 200;
  constexpr std::array<int64_t, 6> kLags = {1, 3, 10, 30, 100, 300};
  PrintTable(
      StrFormat("The same on %d random pairs, at lags from 1 to 300", kPairs),
      {"History", "Lower, median", "Upper, median", "Upper, worst",
       "Upper over 1.1"});
  Random random(1);
  for (const std::string history : {"spec", "pci"}) {
    const auto store = workspace.Open(history);
    const int64_t versions = Check(FindDocument(*store, history)).versions;
    Comparator comparator(store.get(), {.threads = DefaultThreads()},
                          {.earlier = false});
    Errors errors;
    while (std::ssize(errors.upper) < kPairs) {
      const int64_t lag = kLags[random.Between(0, std::ssize(kLags) - 1)];
      const int64_t first = random.Between(1, versions - lag);
      const Text from = Find(*store, history, first);
      const Text to = Find(*store, history, first + lag);
      const int64_t distance = *Check(comparator.Distance(from, to));
      const Bounds bounds =
          Check(Estimator(&comparator, {}).Between(from, to)).bounds;
      Require(bounds.lower <= distance && distance <= bounds.upper,
              "the distance is outside its bounds");
      if (distance == 0) continue;
      errors.lower.push_back(Share(bounds.lower, distance));
      errors.upper.push_back(Share(bounds.upper, distance));
    }
    PrintRow({"`" + history + "`", StrFormat("%.2f", Median(errors.lower)),
              StrFormat("%.3f", Median(errors.upper)),
              StrFormat("%.3f", Highest(errors.upper)),
              std::to_string(std::ranges::count_if(
                  errors.upper, [](double share) { return share > 1.1; }))});
  }
}

}  // namespace

void BenchEstimates(Workspace& workspace) {
  BenchBounds(workspace);
  BenchOtherPairs(workspace);
}

}  // namespace stemma
