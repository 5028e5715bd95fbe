// Pairs whose alignment is kept current as their documents change.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/compare/comparator.h"
#include "versioning/history/revision.h"

namespace stemma {

// Aligns a document's head with `against`, and keeps doing so. `against` is
// read anew each time, so another document's head or a branch is followed; the
// document's own head means its version of now. The comparator gives the cost
// model and the engine. With a seed, the distance is only estimated, by
// sampling. Errors: those of ResolveNear, CheckWhole and Distance.
absl::StatusOr<TrackedPair> Track(Comparator& comparator,
                                  const Document& document,
                                  const std::string& against,
                                  std::optional<uint64_t> seed = {});

// Stores the index of a version, and keeps it current if `operand` names one
// that moves. Errors: those of Resolve, CheckWhole and Comparator::Index.
absl::StatusOr<TrackedPair> TrackIndex(Comparator& comparator,
                                       const std::string& operand,
                                       const Decimal& max, double effort);

// Stops tracking a document, against `against` only if that is set, and returns
// how many pairs that ends. With the last pair, all alignments go.
// Errors: NotFound if there is none.
absl::StatusOr<int64_t> Untrack(Store& store, const Document& document,
                                const std::optional<std::string>& against);

// Whether the pair's distance is that of the versions it names now.
absl::StatusOr<bool> IsCurrent(Store& store, const TrackedPair& pair);

// Brings every tracked pair up to date, with the threads and the deadline of
// `options`. It cannot fail: a pair that does stays behind, and `notify` is
// told. Returns false if time ran out.
bool RefreshTracked(Store& store, const DistanceOptions& options,
                    const Notify& notify);

}  // namespace stemma
