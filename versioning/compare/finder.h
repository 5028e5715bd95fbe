#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "versioning/compare/comparator.h"
#include "versioning/history/revision.h"
#include "versioning/text/progress.h"

namespace stemma {

// An occurrence. Positions count from the start of the whole text.
struct Hit {
  int64_t start = 0;
  int64_t end = 0;
  int64_t distance = 0;

  friend bool operator==(const Hit&, const Hit&) = default;
};

// The same matched text, through the versions that hold it.
struct HistoryHit {
  Hit hit;  // In the last of them.
  // Ranges of version numbers, with both ends included.
  std::vector<std::pair<int64_t, int64_t>> versions;
};

// Finds one pattern in any number of texts, and searches what they share once.
// Errors: those of Comparator and Searcher; InvalidArgument under scores.
class Finder {
 public:
  // Grouping holds this many starts of one text at most.
  static constexpr int64_t kMaxGroupedStarts = int64_t{1} << 23;

  // `comparator` gives the metric, must outlive this, and serves no other
  // finder. An occurrence costs at most `max`.
  Finder(Comparator* comparator, Text pattern, int64_t max, Pairs pairs)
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

  // The best occurrence, then the best that does not overlap it, and so on; the
  // first among equals. They come in the order of the text.
  // Errors: ResourceExhausted beyond kMaxGroupedStarts.
  absl::StatusOr<std::vector<Hit>> Hits(const Text& text);

  // The Hits of `versions`, which are in rising order, in the order in which
  // they first appear. A hit continues the earlier one with the same stored
  // text, or else one that reads the same.
  absl::StatusOr<std::vector<HistoryHit>> History(
      const std::vector<Version>& versions, const Progress& progress = {});

 private:
  // A text, and its searcher unless the text is too short for the pattern.
  struct Target {
    Comparator::Viewed viewed;
    Searcher* searcher = nullptr;
    int64_t offset = 0;

    const Symbol& letters() const { return viewed.view.letters.right; }
  };

  absl::StatusOr<Target> Aim(const Text& text);
  // Hits in the target's letters, at the engines' costs; and one of those as a
  // hit of the text.
  static absl::StatusOr<std::vector<Hit>> Group(const Target& target);
  absl::StatusOr<Hit> InSource(const Target& target, Hit hit);

  Comparator& comparator_;
  Text pattern_;
  int64_t max_;
  Pairs pairs_;
};

}  // namespace stemma
