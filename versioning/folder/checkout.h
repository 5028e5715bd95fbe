// Making the working folder hold a snapshot, without losing anything.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/folder/scan.h"
#include "versioning/history/store.h"

namespace stemma {

// HasBytes for a file. Errors: those of FileSource.
absl::StatusOr<bool> FileHasBytes(Grammar& grammar, const Content& content,
                                  const std::filesystem::path& file);

// Whether some version of `document` has the file's bytes.
// Cost: a read for each version, newest first.
absl::StatusOr<bool> IsSaved(Store& store, const Document& document,
                             const std::filesystem::path& file);

// FailedPrecondition, for files that are not saved.
absl::Status UnsavedChanges(const std::vector<std::string>& files);

struct Checkout {
  std::vector<std::string> written;
  std::vector<std::string> removed;
};

// Makes the scope hold the listing's files and links. Removes those of other
// snapshots and documents. Any other file stays, unless it is in the way.
//
// Errors, before anything is changed: FailedPrecondition if bytes that no
// version holds would be lost, unless `force`, or if a folder with such files
// is in the way; ResourceExhausted if the disk lacks the room.
// Cost: linear in the folder, and in the changes of all snapshots.
absl::StatusOr<Checkout> CheckOut(Store& store, const FolderListing& listing,
                                  const FolderPlace& place, const Scope& scope,
                                  bool force, const Notify& note);

}  // namespace stemma
