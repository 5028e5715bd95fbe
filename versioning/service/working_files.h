// The files on disk that documents are named after.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "versioning/text/encoding.h"

namespace stemma {

class Store;
struct Client;

// Errors: FailedPrecondition if it lies outside the folder, or in the store.
absl::StatusOr<std::filesystem::path> WorkingFileOf(const Client& client,
                                                    const Document& document);

// FailedPrecondition if `file` has bytes that no version of `document` holds.
absl::Status CheckSaved(Store& store, const Document& document,
                        const std::filesystem::path& file);

// Replaces `file`, or the one it links to, by what `source` gives: all or
// nothing, and with the same permissions. Errors: Unavailable, or the source's.
absl::Status WriteFile(const std::filesystem::path& file, TextSource source);

// The files under `folder`, in order, but for `skipped` and all that FolderScan
// leaves out. Errors: Unavailable.
absl::StatusOr<std::vector<std::string>> FilesUnder(
    const std::filesystem::path& folder, const std::filesystem::path& skipped);

}  // namespace stemma
