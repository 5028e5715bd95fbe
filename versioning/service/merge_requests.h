// What the service's functions for merging take and return.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/changes/merge.h"
#include "versioning/history/folder_history.h"
#include "versioning/service/requests.h"

namespace stemma {

struct MergeRequest {
  std::string other;  // DOC@OTHER, or .@OTHER for the folder.
  // With a branch, that is merged into. An empty message gets a default.
  NewVersion version;
  MergeOptions::OnConflict on_conflict = MergeOptions::OnConflict::kMarkers;
  // Move to `other` and make no version, if it descends from the head.
  bool fast_forward = false;
  bool force = false;  // Discard changes in the file that no version holds.
};

struct MergeOutcome {
  enum class Kind { kMerged, kFastForward, kUpToDate, kConflict };

  Kind kind = Kind::kMerged;
  Revision tip;  // After a conflict, the version that was merged into.
  Revision other;
  std::vector<int64_t> bases;
  // A conflict between binary versions has no lines.
  std::vector<MergedLines> conflicts;
  std::vector<MergedLines> both_changed;
};

struct FolderMerge {
  MergeOutcome::Kind kind = MergeOutcome::Kind::kMerged;
  Snapshot tip;  // After a conflict, the one that was merged into.
  int64_t other = 0;
  std::vector<int64_t> bases;
  // Those that the other side changed; after a conflict, those that conflict.
  std::vector<MergeOutcome> documents;
  std::vector<FileChange> changes;  // From the former head.
};

struct FileMergeRequest {
  std::string ours;
  std::string base;
  std::string theirs;
  std::optional<std::string> encoding;
  MergeOptions options;
  bool overwrite = true;  // Whether the result replaces our file.
};

struct MergedFile {
  std::string bytes;
  Encoding encoding;
  std::vector<MergedLines> conflicts;
  std::vector<MergedLines> both_changed;
};

}  // namespace stemma
