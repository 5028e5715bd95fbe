// A first try under unit and indel costs, on texts of one byte a letter. It
// copies them out and runs wavefronts on the bytes, which settles a small
// distance sooner than any other step could begin.
//
// Both return whether they settled the problem. Otherwise they leave it a
// better lower bound, and perhaps a likely distance.
#pragma once

#include "core/plan/planner.h"

namespace stemma {

// For short texts, which are copied whole.
absl::StatusOr<bool> TryShortTexts(Problem& problem);

// For longer ones, of which `box` holds all the differences. It copies for as
// long as edits lie so close that sharing would skip nothing.
absl::StatusOr<bool> TryDenseEdits(Problem& problem, const Box& box);

}  // namespace stemma
