// Finding a document's part in a patch of many files and commits.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "versioning/history/patch.h"

namespace stemma {

struct ChosenChanges {
  // In order, through any renames. They point into the patch.
  std::vector<const FilePatch*> files;
  std::vector<std::string> notes;
};

// The changes to the file that has the first of `names` that the patch knows.
// Either name may have leading folders that the other lacks. A patch of only
// one file is taken whatever its name, unless git creates or deletes that file.
//
// Errors: InvalidArgument if no file fits, if two fit equally, if the result
// needs another file's text, or for a chosen entry's obstacle.
absl::StatusOr<ChosenChanges> ChooseChanges(
    const Patch& patch, absl::Span<const std::string> names);

}  // namespace stemma
