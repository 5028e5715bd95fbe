// Merging files, and versions of a document.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/changes/merge.h"
#include "versioning/history/history.h"

namespace stemma {

// The encoding of the side that changed it; ours if both did.
const Encoding& MergedEncoding(const Encoding& ours, const Encoding& base,
                               const Encoding& theirs);

// The bytes of a file for `text`. If `encoding` lacks one of its characters, it
// becomes UTF-8, and `note` is told.
absl::StatusOr<std::string> EncodeMerged(std::string_view text,
                                         Encoding& encoding,
                                         const Notify& note);

// Whether bytes that are not UTF-8 may still be text, in some encoding that has
// ASCII's white space.
inline bool MayBeText(std::string_view bytes) {
  return bytes.find('\0') == std::string_view::npos;
}

struct VersionMerge {
  // If there is no conflict. It is made of the two sides' symbols.
  std::optional<Content> content;
  // The bytes of the file. Nothing for a conflict between binary versions.
  std::optional<std::string> bytes;
  std::vector<MergedLines> conflicts;
  std::vector<MergedLines> both_changed;
};

// Merges two versions from `bases`, which are as MergeBases gives them. Several
// are first merged with each other, and none is an empty text.
// Errors: ResourceExhausted for a text over kMaxInputBytes.
// Cost: that of MergeTexts, and O(log n) rules for each piece from `theirs`.
absl::StatusOr<VersionMerge> MergeVersions(
    Store& store, const Document& document, const Version& ours,
    const Version& theirs, const std::vector<int64_t>& bases,
    const MergeOptions& options, const Notify& note);

// Whether the lineage's next version ends a merge that had conflicts.
inline bool EndsMerge(const Lineage& lineage) {
  const Revision& tip = lineage.tip();
  return tip.document.merging != 0 &&
         tip.document.merging_into == tip.version.number;
}

// Appends the file in which the conflicts were mended, with both parents.
// Requires: EndsMerge. Errors: FailedPrecondition if it still has a marker of
// that merge; those of Decode.
absl::Status CommitMended(Store& store, Lineage& lineage, std::string bytes,
                          Stamp stamp,
                          const std::optional<std::string>& encoding);

}  // namespace stemma
