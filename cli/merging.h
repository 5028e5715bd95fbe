// What `merge` and `merge-file` have in common.
#pragma once

#include <string>
#include <vector>

#include "cli/context.h"
#include "versioning/service/merge_requests.h"

namespace stemma {

// --diff3, --ours, --theirs and --union.
OptionSpecs ConflictOptions();
// Errors: InvalidArgument if two of them are given.
absl::StatusOr<MergeOptions::OnConflict> ReadOnConflict(
    const Arguments& arguments);

// Notes which lines of the file `name` conflict, and which both sides changed.
void NoteMergedLines(Context& context, const std::string& name,
                     const std::vector<MergedLines>& conflicts,
                     const std::vector<MergedLines>& both_changed);

}  // namespace stemma
