// Three-way merging by words. From the base "the red fox", ours "a red fox" and
// theirs "the red hen", it makes "a red hen". docs/merging.md gives the rules.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/changes/patchwork.h"

namespace stemma {

struct MergeOptions {
  // What stands in the result where the sides conflict.
  enum class OnConflict {
    kMarkers,
    kMarkersWithBase,
    kOurs,
    kTheirs,
    kBoth,  // Our lines, then theirs.
  };

  OnConflict on_conflict = OnConflict::kMarkers;
  std::string ours_label = "ours";
  std::string base_label = "base";
  std::string theirs_label = "theirs";
  int64_t marker_size = 7;
  // A moved block is followed if it has this many bytes, or is a whole line.
  int64_t least_moved_bytes = 24;
};

// Lines `first` to `last`, counted from 1.
struct MergedLines {
  int64_t first = 0;
  int64_t last = 0;

  friend bool operator==(const MergedLines&, const MergedLines&) = default;
};

struct MergedText {
  // What neither side changed comes from ours.
  Patchwork result;
  std::vector<MergedLines> conflicts;  // With their markers.
  // Outside the conflicts: the lines that neither side has, since they hold
  // changes of both, and the blocks that one moved and the other edited.
  std::vector<MergedLines> both_changed;
};

// Exchanging the sides changes neither whether there is a conflict, nor a clean
// result. If a text is not UTF-8, only ASCII white space parts words.
//
// Errors: Internal if Unicode support fails.
// Cost: that of two line diffs. If both sides changed one line or neighbouring
// ones, also that of word diffs of all the changed lines.
absl::StatusOr<MergedText> MergeTexts(std::string ours, std::string base,
                                      std::string theirs,
                                      const MergeOptions& options = {});

}  // namespace stemma
