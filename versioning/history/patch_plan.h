// Turning a file's changes into operations on one text.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "core/grammar/grammar.h"
#include "versioning/history/operation.h"
#include "versioning/history/patch.h"

namespace stemma {

struct PatchPlan {
  std::vector<Operation> operations;  // One for each changed stretch.
  std::vector<std::string> notes;
};

// Places all of `files`, one after another, by one PlacementRule: git's, or
// else that of `patch`. For hunks with no context, which git misplaces unless
// it is told of them, the order is the other way round.
//
// A file that is created needs an empty text, and one that is deleted must
// leave one. Errors: those of PlaceHunks under the first rule tried.
absl::StatusOr<PatchPlan> PlanPatch(Grammar& grammar, const Content& content,
                                    absl::Span<const FilePatch* const> files);

}  // namespace stemma
