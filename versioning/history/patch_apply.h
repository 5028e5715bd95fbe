#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "versioning/history/edit.h"
#include "versioning/history/patch.h"

namespace stemma {

// Appends the result of `files` as one version, or with `each` as one for every
// changed stretch. If they have no hunk, it appends none. Gives notes for the
// user.
//
// The lines may be UTF-8, whatever the tip's encoding, or the bytes of the
// tip's file. In the file, a byte-order mark is a part of the first line.
// Errors: those of PlanPatch and Editor::Apply, starting with the patch's line.
// Cost: that of PlanPatch for UTF-8; for other bytes, linear in the text too.
absl::StatusOr<std::vector<std::string>> ApplyPatch(
    Store& store, Lineage& lineage, absl::Span<const FilePatch* const> files,
    const Stamp& stamp, bool each, VersionMade made);

}  // namespace stemma
