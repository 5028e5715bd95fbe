#pragma once

#include "core/changes/merge.h"
#include "core/changes/merge_draft.h"

namespace stemma {

// Fills the holes of a draft as `options` say. Markers stand around whole
// lines, and both versions of those have all the changes that did not conflict.
// The result has no `both_changed` yet. Cost: linear.
MergedText MarkConflicts(MergeDraft draft, const MergeOptions& options);

}  // namespace stemma
