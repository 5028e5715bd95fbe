// What commands print when they are given the whole folder.
#pragma once

#include <optional>
#include <string>

#include "cli/context.h"
#include "versioning/service/folder_requests.h"

namespace stemma {

// The snapshot that a word names, such as ".@3". Git's HEAD and HEAD~1 name one
// too, unless a file or a document has that name.
std::optional<std::string> ReadSnapshotName(Context& context,
                                            const std::string& word);

// The path of the folder that a word names, from the working folder. See
// Service::IsFolder.
std::optional<std::string> ReadFolderName(Context& context,
                                          const std::string& word);

// The path of the folder, the file or the document that a word names. Errors:
// those of Service::Find, and InvalidArgument for a version or an outside file.
absl::StatusOr<std::string> ReadPartName(Context& context,
                                         const std::string& word);

// As Printable, but a path stays one field of one line.
std::string PrintablePath(std::string_view path);

// "new", "modified", "renamed" or "removed".
const char* WordFor(const FileChange& change);
// That word and the path, for people.
std::string ChangeLine(const FileChange& change, bool colour);

DiffStat LineCountsOf(const TextDiff& diff);

// The paths, as a JSON array.
std::string ChangedJson(const std::vector<FileChange>& changes);

struct FolderDiffStyle {
  enum class Format { kUnified, kWords, kCounts };

  Format format = Format::kUnified;
  int64_t context = 3;
};

struct FolderCounts {
  int64_t files = 0;
  DiffStat lines;
  JsonArray each;
};

// Gives `sink` the difference of each file.
absl::StatusOr<FolderCounts> WriteFolderDiff(Context& context,
                                             FolderDiffRequest request,
                                             const CompareSettings& settings,
                                             const FolderDiffStyle& style,
                                             TextSink sink);

// `diff`, `log` and `show`, for snapshots. For `diff`, "." stands for the
// files. With `part`, only what is under that path counts.
absl::StatusOr<Answer> RunFolderDiff(Context& context, const std::string& from,
                                     const std::string& to,
                                     const std::string& part = {});
absl::StatusOr<Answer> RunFolderLog(Context& context, const std::string& start,
                                    const HistoryFilter& filter,
                                    const std::string& part = {});
absl::StatusOr<Answer> RunFolderShow(Context& context, const std::string& name);

}  // namespace stemma
