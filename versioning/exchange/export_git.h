// Writing streams for `git fast-import`. The head becomes the branch "main",
// and every tag, branch and fork gets a name. git refuses a stream that an
// error has cut short. At the end, `notify` is told what git could not take as
// it was. Both functions return the number of commits.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/grammar/read.h"
#include "versioning/history/store.h"
#include "versioning/text/progress.h"

namespace stemma {

// One commit for each version.
// Cost: linear in the texts of all versions, in little memory.
absl::StatusOr<int64_t> ExportGit(Store& store, const Document& document,
                                  TextSink sink, const Progress& progress = {},
                                  const Notify& notify = {});

// One commit for each snapshot. A version that was made on its own, as by an
// edit, gets a commit too: before the first snapshot that leads on from it, or
// after the head, or on a branch. A document's labels become "DOC/NAME".
// Cost: linear in the texts of all versions, and memory for their numbers.
absl::StatusOr<int64_t> ExportStoreToGit(Store& store, TextSink sink,
                                         const Progress& progress = {},
                                         const Notify& notify = {});

}  // namespace stemma
