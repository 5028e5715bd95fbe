// Edits follow a block that the other side moved. If ours moved a paragraph and
// theirs edited it, the edit is made in ours and undone in theirs, and what is
// left is an ordinary merge.
#pragma once

#include <optional>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/changes/merge_weave.h"

namespace stemma {

using BlockMerger =
    absl::FunctionRef<absl::StatusOr<MergeDraft>(const ThreeOf<Patchwork>&)>;

// The three texts after that, or nothing if no edit follows a block. One does
// not if `merge_block` finds a conflict in the block.
absl::StatusOr<std::optional<ThreeOf<Patchwork>>> CarryEdits(
    const WordMerge& merge, const std::vector<MergeZone>& zones,
    BlockMerger merge_block);

}  // namespace stemma
