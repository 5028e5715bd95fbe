// Merging a version into its document's head or branch, inside a write.
#pragma once

#include <filesystem>
#include <string>

#include "absl/status/statusor.h"
#include "versioning/service/merge_requests.h"

namespace stemma {

struct Client;

struct DocumentMerge {
  MergeOutcome outcome;
  // Unless it is empty, it is to get `bytes` once the version is stored.
  std::filesystem::path file;
  std::string bytes;
};

// Adds the merged version. On a conflict it instead writes the document's file
// at once, and notes in the document that the next commit ends a merge.
// Errors: FailedPrecondition if the file has changes that no version holds, or
// another merge is unfinished; those of Resolve, CheckHead and MergeVersions.
absl::StatusOr<DocumentMerge> MergeDocument(Store& store,
                                            const MergeRequest& request,
                                            const Client& client,
                                            const Notify& note);

// The same checks, and the same conflicts, but no version or file changes.
absl::StatusOr<MergeOutcome> PreviewDocumentMerge(Store& store,
                                                  const MergeRequest& request,
                                                  const Client& client);

// Forgets an unfinished merge, and writes the head to the file. Returns that.
absl::StatusOr<Revision> AbortDocumentMerge(Store& store, Document document,
                                            const Client& client);

}  // namespace stemma
