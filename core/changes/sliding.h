#pragma once

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "core/model/box.h"
#include "core/model/letters.h"

namespace stemma {

// An insertion or a deletion can often stand in several places: to delete "b a"
// from "a b a" is to delete "a b". This joins each to a change that it can
// reach, and otherwise puts it at the last of the places with the most merit.
// So equal edits of two texts get equal changes.
// Cost: linear in the distances that they can slide.
Changes SlideChanges(const Letters& letters, const Changes& changes,
                     absl::FunctionRef<int(const Box&)> merit);

}  // namespace stemma
