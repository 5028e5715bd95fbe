#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/search/starts.h"
#include "versioning/compare/comparator.h"
#include "versioning/history/history.h"
#include "versioning/text/progress.h"

namespace stemma {

// An occurrence. Positions count from the start of the whole text.
struct Hit {
  int64_t start = 0;
  int64_t end = 0;
  int64_t distance = 0;

  friend bool operator==(const Hit&, const Hit&) = default;
};

// One matched passage, and the versions that hold it.
struct HistoryHit {
  Hit hit;  // In the last of them.
  // Ranges of version numbers, with both ends included.
  std::vector<std::pair<int64_t, int64_t>> versions;
};

// Finds one pattern in any number of texts. Text that they share is searched
// only once.
// Errors: those of Comparator and Searcher; InvalidArgument under scores.
class PatternSearch {
 public:
  // The most start positions in one text that Hits can choose from.
  static constexpr int64_t kMaxGroupedStarts = int64_t{1} << 23;

  // `comparator` gives the metric, must outlive this, and serves no other
  // search. An occurrence costs at most `max`.
  PatternSearch(Comparator* comparator, Text pattern, int64_t max, Pairs pairs)
      : comparator_(*comparator),
        pattern_(std::move(pattern)),
        max_(max),
        pairs_(pairs) {}

  // The number of positions at which an occurrence starts.
  absl::StatusOr<int64_t> Count(const Text& text);

  // The best occurrence at each of them, in order. Unless `with_ends`, a hit's
  // end is not set.
  absl::Status ForEach(const Text& text, bool with_ends,
                       absl::FunctionRef<absl::Status(const Hit&)> visit);

  // Occurrences that do not overlap, in the order of the text. They are chosen
  // greedily: the cheapest first, and the earliest among equals.
  // Errors: ResourceExhausted beyond kMaxGroupedStarts.
  absl::StatusOr<std::vector<Hit>> Hits(const Text& text);

  // The Hits of all the versions. A passage that several hold is listed once,
  // where it first appears. Hits are the same passage if they are the same
  // stored text, or else if they read the same.
  absl::StatusOr<std::vector<HistoryHit>> HitsInHistory(
      const History& history, const Progress& progress = {});

 private:
  // A text, and its searcher unless the text is too short for the pattern.
  struct Target {
    Comparator::Prepared prepared;
    Searcher* searcher = nullptr;
    int64_t offset = 0;

    const Symbol& letters() const { return prepared.translation.letters.right; }
  };

  absl::StatusOr<Target> Prepare(const Text& text,
                                 SearchGoal goal = SearchGoal::kCosts);
  // Group gives hits in the engines' letters and costs. InSource turns one into
  // the text's positions and the metric's value.
  static absl::StatusOr<std::vector<Hit>> Group(const Target& target);
  absl::StatusOr<Hit> InSource(const Target& target, Hit hit);

  Comparator& comparator_;
  Text pattern_;
  int64_t max_;
  Pairs pairs_;
};

}  // namespace stemma
