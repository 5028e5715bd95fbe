// Committing a file without undoing, unnoticed, what its document has gained.
//
// `edit` moves the head and leaves the file alone. That file then differs from
// the head, but holds nothing new.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "versioning/history/history.h"
#include "versioning/history/lender.h"

namespace stemma {

struct FileToCommit {
  std::string path;
  std::string document;
  // Set for what cannot be read twice, such as a pipe.
  std::optional<std::string> bytes;
  std::optional<std::string> encoding;
  // The user named only a folder that holds it.
  bool in_folder = false;
  // If set, it has the other documents of the commit, to paste from.
  Lender* lender = nullptr;
};

// How a Committer should revise the tip of `lineage` to get this file.
inline ReviseOptions RevisingFor(const FileToCommit& file,
                                 const Lineage& lineage) {
  if (file.lender == nullptr) return {};
  return file.lender->Revising(lineage.tip().version.content.root);
}

// Commits a file as Committer::CommitFile does, and gives notes for the user.
// A stale file is left out if it is `in_folder`. Any file that is stored and
// takes the tip's change back gets a note.
absl::StatusOr<std::vector<std::string>> CommitWorkingFile(
    Store& store, Lineage& lineage, const FileToCommit& file,
    const Stamp& stamp);

// A note, if a file that differs from `tip` is stale: it has the bytes of an
// ancestor, and has not been written since `tip` was made.
// Cost: for a file that old, a read for each ancestor.
absl::StatusOr<std::optional<std::string>> ExplainStale(
    Store& store, const Revision& tip, const std::string& path);

}  // namespace stemma
