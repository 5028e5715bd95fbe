// Adding to a document's history.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "versioning/history/revision.h"
#include "versioning/history/store.h"

namespace stemma {

// How a version was made from the one before.
enum class Making {
  kOneWay,     // By edits that only added, or only removed.
  kEdited,     // By any edits.
  kWholeFile,  // See Version::whole_file.
};

// Appends a line of versions, each the child of the one before. On a branch,
// the branch follows them. Otherwise the head does, if they start from it.
class Lineage {
 public:
  // Continues from `parent`, on `branch` or else the branch that named it.
  // Errors: InvalidArgument for a fragment or a bad branch name;
  // FailedPrecondition if the name is a tag's, or a branch's that is elsewhere.
  static absl::StatusOr<Lineage> From(Store& store, Revision parent,
                                      const std::string& branch = {});

  // Continues a document from `parent` if that is set, else from the tip of
  // `branch`, else from its head; or starts the document.
  // A parent in another document lends its content and is noted as the origin
  // of a version that has no parent number.
  // Errors: as above; those of ResolveNear and CheckDocumentName.
  static absl::StatusOr<Lineage> Of(
      Store& store, const std::string& document,
      const std::optional<std::string>& parent = {},
      const std::string& branch = {});

  // The latest version. Its number is 0 until the line has one in this
  // document.
  const Revision& tip() const { return tip_; }
  bool started() const { return tip_.version.number != 0; }

  // Persists the content, which drops the grammar's other drafts, and credits
  // the new version with all text added since the last.
  // Cost: that of CountChanges, unless it has only grown or shrunk.
  absl::Status Append(Content content, Stamp stamp, Making making);

  // Puts the branch, if any, at the tip. Append does this too.
  void MarkBranch();

 private:
  Lineage(Store* store, Revision tip) : store_(store), tip_(std::move(tip)) {}

  Store* store_;
  Revision tip_;
};

// FailedPrecondition unless the document's head, or the tip of `branch` if it
// has that, is the version `expected`; "0" expects that there is no such
// document. Errors: those of ResolveNear too.
absl::Status CheckHead(Store& store, const std::string& document,
                       std::string_view expected,
                       const std::string& branch = {});

// Names a version. Errors: those of CheckLabelName; FailedPrecondition if the
// name is taken by another version, unless `force`.
absl::Status Tag(Store& store, const Revision& revision,
                 const std::string& name, bool force);

}  // namespace stemma
