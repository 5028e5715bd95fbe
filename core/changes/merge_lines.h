// The first step of a merge, which goes by lines as git does.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/merge_draft.h"
#include "core/model/run_context.h"

namespace stemma {

// Lines that one side changed, or both, with no unchanged line among them.
struct LineHunk {
  ThreeOf<ByteRange> bytes;
  int taken = kOurSide;  // The side that changed them.
};

// Hunks with so little between them that it may have matched by chance, as
// blank lines do. The white space around them belongs to the zone too.
struct MergeZone {
  ThreeOf<ByteRange> bytes;
  std::vector<LineHunk> hunks;
  bool shared = false;    // Both sides changed one of the hunks,
  bool disputed = false;  // and in different ways.
};

// The zones, in order. Between them the three texts are equal.
// Requires: `ctx` has indel costs.
absl::StatusOr<std::vector<MergeZone>> FindZones(
    const ThreeOf<Patchwork>& texts, RunContext& ctx);

// Appends the merged lines of a zone that is not disputed.
void MergeByLines(const ThreeOf<Patchwork>& texts, const MergeZone& zone,
                  Patchwork& merged);

}  // namespace stemma
