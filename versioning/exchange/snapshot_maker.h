#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "versioning/exchange/blob_writer.h"
#include "versioning/exchange/document_paths.h"
#include "versioning/exchange/git_files.h"
#include "versioning/history/paste_sources.h"

namespace stemma {

// Turns git's commits into snapshots and versions, within one write.
//
// A file gets a version only if no parent has its bytes. So a rename makes
// none, and neither does a merge that takes one side's file.
class SnapshotMaker {
 public:
  // `store` must outlive the maker. `encoding` is tried on files that are not
  // UTF-8.
  SnapshotMaker(Store* store, std::optional<std::string> encoding)
      : store_(*store),
        encoding_(std::move(encoding)),
        blobs_(store),
        paths_(store) {}

  // Learns from a stored snapshot. Call it for each, oldest first, before Add.
  absl::Status Recall(int64_t number);

  // Stores `snapshot` and returns its number. `objects` must give the blobs of
  // the files that need theirs, in order.
  absl::StatusOr<int64_t> Add(const Snapshot& snapshot, const GitFiles& files,
                              GitObjects& objects);

  // See DocumentPaths::Settle. Call it last.
  absl::StatusOr<std::vector<VersionKey>> Settle(int64_t head) {
    return paths_.Settle(head);
  }

  struct Counts {
    int64_t versions = 0;
    int64_t lfs_pointers = 0;
    // Versions that are binary, although they may be text in some encoding.
    int64_t undecoded = 0;
    int64_t continued = 0;  // Documents that were there before any snapshot.
  };
  const Counts& counts() const { return counts_; }

 private:
  // A version of the file in a parent.
  struct Earlier {
    FolderEntry entry;
    bool same_path = false;
    bool same_bytes = false;
  };

  absl::StatusOr<FolderEntry> Place(const GitFile& file, std::string bytes,
                                    Lender& lender);
  absl::StatusOr<std::vector<Earlier>> FindEarlier(const GitFile& file);
  // Whether the new snapshot has the document at some path already.
  absl::StatusOr<bool> IsTaken(uint64_t document);
  absl::StatusOr<FolderEntry> Reuse(const std::string& path,
                                    const FolderEntry& entry);
  absl::StatusOr<DocumentPaths::Claim> ChooseDocument(
      const std::string& path, const std::vector<Earlier>& earlier);
  std::optional<std::string> EncodingFor(const std::string& bytes) const;
  absl::StatusOr<PasteSources> ListPasteSources();

  Store& store_;
  std::optional<std::string> encoding_;
  BlobWriter blobs_;
  DocumentPaths paths_;
  Counts counts_;
  std::vector<int64_t> sizes_ = {0};  // The paths of each snapshot.

  // Of the snapshot that is being added.
  const Snapshot* snapshot_ = nullptr;
  Stamp stamp_;  // For its versions.
  std::set<std::string> changed_;
  absl::flat_hash_set<uint64_t> placed_;  // Documents at changed paths, so far.
};

}  // namespace stemma
