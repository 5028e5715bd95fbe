// What the functions of Service that concern the whole folder take and return.
// Snapshots are named by strings such as ".@3"; see ResolveSnapshot.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "versioning/folder/checkout.h"
#include "versioning/history/folder_history.h"
#include "versioning/service/requests.h"

namespace stemma {

struct FolderCommitRequest {
  std::vector<std::string> folders;  // From the working folder; "" is itself.
  std::optional<std::string> encoding;
  CommitRequest named;  // The stamp, and the files that were named one by one.
};

struct FolderCommit {
  // Each file's document and version, new or not, by name.
  std::vector<std::pair<std::string, int64_t>> versions;
  int64_t snapshot = 0;  // The latest, which is new if anything changed.
  std::vector<FileChange> changes;
};

struct SnapshotInfo {
  Snapshot snapshot;
  bool head = false;
  std::vector<std::string> tags;
  std::vector<std::string> branches;
  std::vector<FileChange> changes;  // From its first parent.
};

struct FolderDiffRequest {
  enum class Form {
    kWords,  // These three compare text, whatever its encoding.
    kWordsAndSpace,
    kLines,
    // The lines of the files' own bytes. A file with a NUL is binary.
    kPatch,
    kUtf8Patch,  // The same, but any file that is not UTF-8 is binary.
  };

  // Without `from`: the first parent of `to`, or else the documents' heads.
  std::optional<std::string> from;
  std::optional<std::string> to;  // By default, the files.
  Form form = Form::kPatch;
  std::string part;  // Only what is under this path.
};

struct FileDiff {
  FileChange change;
  TextDiff diff;  // A side that does not exist is empty.
};

struct RestoreRequest {
  std::optional<std::string> snapshot;  // By default, the documents' heads.
  std::vector<std::string> paths;  // From the current folder; none for all.
  bool force = false;              // Discard changes that no version holds.
};

struct RemoveRequest {
  std::vector<std::string> names;
  bool recursive = false;   // A name may be a folder's.
  bool force = false;       // Discard changes that no version holds.
  bool keep_files = false;  // Only end the documents' place in the folder.
};

struct MovedDocument {
  std::string from;
  Document document;
};

}  // namespace stemma
