// Tracked pairs, indexes and samples: results that are kept current as their
// documents change. Service decides when.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/compare/comparator.h"
#include "versioning/history/revision.h"

namespace stemma {

// Aligns a document's head with `against`, and records the pair. `against` is
// resolved again at each update, so a branch or another document's head is
// followed. The document's own head stands for the version that it is now. With
// a seed, the distance is only estimated, by sampling.
// Errors: those of ResolveNear, CheckWhole and Distance.
absl::StatusOr<Tracked> Track(Comparator& comparator, const Document& document,
                              const std::string& against,
                              std::optional<uint64_t> seed = {});

// Stores the index of a version, which follows `operand` if that is a head or a
// branch. Errors: those of Resolve, CheckWhole and Comparator::Index.
absl::StatusOr<Tracked> TrackIndex(Comparator& comparator,
                                   const std::string& operand,
                                   const Decimal& max, double effort);

// Stops tracking a document, or only its pairs with `against`, and returns how
// many entries that ends. When none is left, all alignments are deleted.
// Errors: NotFound if there is none to end.
absl::StatusOr<int64_t> Untrack(Store& store, const Document& document,
                                const std::optional<std::string>& against);

// The versions that an entry names now. For an index, the two are the same.
struct TrackedTexts {
  Text against;
  Text head;
};
absl::StatusOr<TrackedTexts> FindTexts(Store& store, const Tracked& tracked);

// Whether the entry's result is for those versions.
absl::StatusOr<bool> IsCurrent(Store& store, const Tracked& tracked);

// Brings every entry up to date, with the threads and the deadline of
// `options`. An entry
// that fails stays out of date, and `notify` is told. So does one that is
// expected to take the work past `most_ns`, but in silence, and before it
// starts.
struct Refreshed {
  std::vector<std::pair<Tracked, Tracked>> changes;  // Before and after.
  bool put_off = false;  // Whether one was left for lack of time.
};
Refreshed RefreshTracked(Store& store, const DistanceOptions& options,
                         const Notify& notify,
                         double most_ns = Outlook().most_ns);

// Records in `store` what RefreshTracked found in an earlier snapshot of it. An
// entry that has since been changed or ended is left alone. Returns whether any
// was not.
absl::StatusOr<bool> RecordRefreshed(Store& store, const Refreshed& refreshed);

}  // namespace stemma
