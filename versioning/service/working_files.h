// The files on disk that documents are named after.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/revision.h"

namespace stemma {

enum class FileState { kUnchanged, kModified, kMissing };

// How `file` stands to `content`, byte for byte. Errors: those of ReadFile.
absl::StatusOr<FileState> CompareFile(Grammar& grammar, const Content& content,
                                      const std::filesystem::path& file);

// The file of a document under `folder`.
// Errors: FailedPrecondition if a link leads out of the folder, or the path
// leads into `store_folder`.
absl::StatusOr<std::filesystem::path> FileOf(
    const std::string& document, const std::filesystem::path& folder,
    const std::filesystem::path& store_folder);

// Writes a version's bytes to `file`, all or nothing, with any folders that it
// needs. Errors: FailedPrecondition, unless `force`, if the file holds what no
// version of the document does; ResourceExhausted; Unavailable.
absl::Status Restore(Store& store, const Revision& revision,
                     const std::filesystem::path& file, bool force);

// Replaces `file`, or the one it links to, by what `source` gives: all or
// nothing, and with the same permissions. Errors: Unavailable, or the source's.
absl::Status WriteFile(const std::filesystem::path& file, TextSource source);

// The files under `folder`, in order. Links, `skipped`, and names that start
// with a dot are left out. Errors: Unavailable.
absl::StatusOr<std::vector<std::string>> FilesUnder(
    const std::filesystem::path& folder, const std::filesystem::path& skipped);

}  // namespace stemma
