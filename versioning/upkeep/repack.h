// Rewriting a whole store. That is the only way in which anything leaves its
// files.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "storage/symbol_copier.h"
#include "versioning/history/store.h"
#include "versioning/text/progress.h"

namespace stemma {

// How the new store is to differ from the old one, beyond the writes that wait
// in the old one's transaction.
struct Alterations {
  // Their roots may be drafts of the old store's grammar.
  std::map<VersionKey, Version> versions;
  std::map<int64_t, Snapshot> snapshots;
  // If set, it may alter each path that a snapshot changes.
  std::function<void(PathChange&)> revise_path;
  EndFinder forbidden;  // See SymbolCopier::Copy.

  // The version as it will be.
  absl::StatusOr<Version> GetVersion(Store& store, const Document& document,
                                     int64_t number) const;
};

// Replaces the store with what its documents and snapshots reach, all at once
// or not at all. Symbols get new ids, so alignments go too, and tracked pairs
// are left for RefreshTracked. Unfinished imports go as well.
// Requires: `store` is inside Store::Update. Cost: about linear in what is
// kept; the disk needs room for it, and for a second copy uncompressed if it
// is large.
absl::Status Repack(Store& store, const StoreOptions& options,
                    const Alterations& alterations, const Progress& progress);

// Some versions of a document, as ranges with both ends included.
struct VersionRanges {
  std::string document;
  std::vector<std::pair<int64_t, int64_t>> ranges;

  friend bool operator==(const VersionRanges&, const VersionRanges&) = default;
};

// Calls must come in the order of the documents and then of their versions.
void AddVersion(const Document& document, int64_t number,
                std::vector<VersionRanges>& list);

// Counts again what `version` added and removed, after its text or its first
// parent has been altered.
absl::Status Recount(Store& store, const Alterations& alterations,
                     const Document& document, Version& version);

// Ends the tracked pairs of which a side is gone, and returns their number.
absl::StatusOr<int64_t> EndLostPairs(Store& store);

}  // namespace stemma
