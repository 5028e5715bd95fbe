// The files on disk that documents are named after.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "versioning/text/encoding.h"

namespace stemma {

// Replaces `file`, or the one it links to, by what `source` gives: all or
// nothing, and with the same permissions. Errors: Unavailable, or the source's.
absl::Status WriteFile(const std::filesystem::path& file, TextSource source);

// The files under `folder`, in order. Links, `skipped`, and names that start
// with a dot are left out. Errors: Unavailable.
absl::StatusOr<std::vector<std::string>> FilesUnder(
    const std::filesystem::path& folder, const std::filesystem::path& skipped);

}  // namespace stemma
