#pragma once

#include <string>

#include "cli/render/unified.h"
#include "versioning/service/folder_requests.h"

namespace stemma {

// The lines that say that a file was added, removed, renamed or given another
// mode, in git's words.
std::string DescribeFileChange(const FileChange& change);

// One file's part of a patch that `git apply` takes. A binary file is given
// whole, unless the patch is for reading.
absl::Status WriteGitPatch(const FileDiff& file, const UnifiedStyle& style,
                           TextSink sink);

}  // namespace stemma
