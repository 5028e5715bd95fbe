#include "versioning/compare/nearest.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/base/status.h"

namespace stemma {
namespace {

class NearestSearch {
 public:
  NearestSearch(Comparator& comparator, const Text& text,
                std::vector<Version> versions, int64_t count)
      : comparator_(comparator),
        text_(text),
        versions_(std::move(versions)),
        count_(count),
        lower_(versions_.size()),
        relatives_(versions_.size()) {}

  absl::StatusOr<std::vector<Neighbour>> Run(const Progress& progress) {
    ASSIGN_OR_RETURN(triangles_, comparator_.ObeysTriangleInequality());
    for (size_t i = 0; i < versions_.size(); ++i) {
      ASSIGN_OR_RETURN(lower_[i], comparator_.LeastDistance(text_, TextOf(i)));
      // Dropped versions leave gaps in the numbers.
      const size_t parent =
          std::ranges::lower_bound(versions_, versions_[i].parent, {},
                                   &Version::number) -
          versions_.begin();
      if (versions_[i].parent != 0 && parent < i && triangles_) {
        relatives_[i].push_back(parent);
        relatives_[parent].push_back(i);
      }
    }
    by_length_ = lower_;
    std::vector<size_t> order(versions_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](size_t a, size_t b) { return lower_[a] < lower_[b]; });
    double done = 0;
    for (const size_t index : order) {
      const absl::Status status =
          lower_[index] <= Cutoff() ? Visit(index) : absl::OkStatus();
      if (absl::IsDeadlineExceeded(status)) return TimeRanOut(index);
      RETURN_IF_ERROR(status);
      if (progress) progress(++done / static_cast<double>(order.size()));
    }
    return best_;
  }

 private:
  Text TextOf(size_t index) const {
    return {.content = versions_[index].content};
  }

  // A version further than this is of no interest.
  int64_t Cutoff() const {
    return std::ssize(best_) < count_ ? kNoLimit : best_.back().distance;
  }

  // Versions are visited in the order of their bounds from length alone, so
  // this one's bound holds for all that are left.
  absl::Status TimeRanOut(size_t index) const {
    const int64_t lower = std::min(
        by_length_[index], best_.empty() ? kVisited : best_[0].distance);
    const Metric& metric = comparator_.metric();
    const std::string bound = metric.Format(lower);
    std::string range = bound + (metric.scores() ? " or less" : " or more");
    if (!best_.empty()) {
      const std::string found = metric.Format(best_[0].distance);
      range = metric.scores() ? "in " + found + ".." + bound
                              : "in " + bound + ".." + found;
    }
    return absl::DeadlineExceededError(absl::StrFormat(
        "time ran out: the %s is %s",
        metric.scores() ? "best score" : "least distance", range));
  }

  absl::Status Visit(size_t index) {
    // A bound well above the cutoff also rules out parents and children.
    const int64_t max = Cutoff() + (triangles_ ? Cutoff() / 4 : 0);
    // The longer the search has gone on, the longer it is likely to last.
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     comparator_.FollowUpTo(text_, TextOf(index), max,
                                            {.updates = visits_++}));
    lower_[index] = distance.value_or(max + 1);
    if (lower_[index] > Cutoff()) return RuleOutRelatives(index);
    const Neighbour found{versions_[index].number, lower_[index]};
    best_.insert(std::upper_bound(best_.begin(), best_.end(), found,
                                  [](const Neighbour& a, const Neighbour& b) {
                                    return std::tie(a.distance, a.version) <
                                           std::tie(b.distance, b.version);
                                  }),
                 found);
    if (std::ssize(best_) > count_) best_.pop_back();
    lower_[index] = kVisited;
    return absl::OkStatus();
  }

  // By the triangle inequality: if a version is 100 from the text, and its
  // parent or child is 3 from it, then that one is at least 97 from the text.
  absl::Status RuleOutRelatives(size_t start) {
    for (std::vector<size_t> far = {start}; !far.empty();) {
      const size_t index = far.back();
      far.pop_back();
      for (const size_t relative : relatives_[index]) {
        const Text a = TextOf(index);
        const Text b = TextOf(relative);
        // Distances in different units do not add up.
        if (lower_[relative] > Cutoff() || text_.content.binary ||
            a.content.binary || b.content.binary) {
          continue;
        }
        ASSIGN_OR_RETURN(
            const std::optional<int64_t> step,
            comparator_.Distance(a, b, lower_[index] - Cutoff() - 1));
        if (!step) continue;
        lower_[relative] = lower_[index] - *step;
        far.push_back(relative);
      }
    }
    return absl::OkStatus();
  }

  static constexpr int64_t kVisited = 4 * kMaxBytes;

  Comparator& comparator_;
  const Text& text_;
  std::vector<Version> versions_;
  int64_t count_;
  int64_t visits_ = 0;
  bool triangles_ = false;
  std::vector<int64_t> by_length_;
  std::vector<int64_t> lower_;
  std::vector<std::vector<size_t>> relatives_;
  std::vector<Neighbour> best_;
};

}  // namespace

absl::StatusOr<std::vector<Neighbour>> Nearest(Comparator& comparator,
                                               const Text& text,
                                               std::vector<Version> versions,
                                               int64_t count,
                                               const Progress& progress) {
  if (count < 1) return kInvalid("the count must be 1 or more");
  return NearestSearch(comparator, text, std::move(versions), count)
      .Run(progress);
}

}  // namespace stemma
