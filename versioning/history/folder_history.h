// Finding snapshots by the names that users give them, and what they changed.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/history.h"

namespace stemma {

// Whether it is "." or starts with ".@".
inline bool IsSnapshotName(std::string_view operand) {
  return operand == "." || operand.starts_with(".@");
}

inline std::string SnapshotName(int64_t number) {
  return ".@" + std::to_string(number);
}

// Resolves "." or ".@WHICH", with WHICH as for Resolve.
// Errors: NotFound, InvalidArgument. Cost: a read for each step back.
absl::StatusOr<Snapshot> ResolveSnapshot(Store& store,
                                         std::string_view operand);

// For ".", all snapshots; for ".@3", that one and its ancestors. Newest first.
absl::StatusOr<std::vector<Snapshot>> ListSnapshots(
    Store& store, std::string_view operand, const HistoryFilter& filter);

// As CheckHead, for the head snapshot. `expect` may leave out the ".@".
absl::Status CheckFolderHead(Store& store,
                             const std::optional<std::string>& expect);

// Errors: those of Tag.
absl::Status TagSnapshot(Store& store, int64_t number, const std::string& name,
                         bool force);

// The version that a file's entry names. Nothing if it has been dropped.
absl::StatusOr<std::optional<Revision>> RevisionOf(Store& store,
                                                   const FolderEntry& entry);

struct FileChange {
  std::string old_path;  // The same as `path`, unless it was renamed.
  std::string path;
  std::optional<FolderEntry> before;
  std::optional<FolderEntry> after;

  bool renamed() const { return old_path != path; }
};

// Joins the removal of a document at one path with its addition at another.
std::vector<FileChange> JoinRenames(std::vector<PathDifference> differences);

}  // namespace stemma
