#pragma once

#include "absl/status/status.h"
#include "core/grammar/read.h"
#include "versioning/history/store.h"
#include "versioning/text/progress.h"

namespace stemma {

// Writes a stream for `git fast-import`, with one commit for each version. The
// head becomes the branch "main", and every tag, branch and fork gets a name.
// git refuses a stream that an error has cut short. At the end, `notify` is
// told what git could not take as it was.
// Cost: linear in the texts of all versions, in little memory.
absl::Status ExportGit(Store& store, const Document& document, TextSink sink,
                       const Progress& progress = {},
                       const Notify& notify = {});

}  // namespace stemma
