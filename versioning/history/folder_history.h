// Finding snapshots by the names that users give them, and what they changed.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/history.h"

namespace stemma {

// Whether it is "." or ".@WHICH", and not one file of it, as ".@3:notes" is.
inline bool IsSnapshotName(std::string_view operand) {
  return operand == "." || (operand.starts_with(".@") &&
                            operand.find(':') == std::string_view::npos);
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

// What a tag or a branch of the folder stands for in `document`: the version
// that its snapshot holds, under any path. Nothing if there is no such.
// Cost: O(log n) if the path is its name; else linear in the folder.
absl::StatusOr<std::optional<Label>> FindFolderLabel(Store& store,
                                                     const Document& document,
                                                     std::string_view name);

// Resolves ".@WHICH:PATH". The path starts in the working folder, or else in
// the current one. Errors: those of ResolveSnapshot.
absl::StatusOr<Revision> ResolveInSnapshot(Store& store,
                                           std::string_view operand);

// The version that a file's entry names. Nothing if it has been dropped.
absl::StatusOr<std::optional<Revision>> RevisionOf(Store& store,
                                                   const FolderEntry& entry);

// The documents that the folder at `path` holds; "" is the working folder.
absl::StatusOr<std::vector<Document>> DocumentsUnder(Store& store,
                                                     const std::string& path);

// Whether `path` is `part`, or lies under it. Every path lies under "".
inline bool IsInPart(std::string_view path, std::string_view part) {
  return part.empty() || path == part ||
         (path.starts_with(part) && path[part.size()] == '/');
}

struct FileChange {
  std::string old_path;  // The same as `path`, unless it was renamed.
  std::string path;
  std::optional<FolderEntry> before;
  std::optional<FolderEntry> after;

  bool renamed() const { return old_path != path; }
  bool Touches(std::string_view part) const {
    return IsInPart(old_path, part) || IsInPart(path, part);
  }
};

// Joins the removal of a document at one path with its addition at another.
std::vector<FileChange> JoinRenames(std::vector<PathDifference> differences);

}  // namespace stemma
