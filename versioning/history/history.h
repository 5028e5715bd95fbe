// Listing a document's versions, and adding to them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "versioning/history/revision.h"
#include "versioning/history/store.h"

namespace stemma {

// "charter.md@3"
inline std::string NameOf(const Document& document, int64_t version) {
  return document.name + "@" + std::to_string(version);
}

inline Text TextOf(const Document& document, const Version& version) {
  return {NameOf(document, version.number), document.name, version.content};
}

// Every version that was not dropped, oldest first. Cost: a read for each.
absl::StatusOr<std::vector<Version>> AllVersions(Store& store,
                                                 const Document& document);

struct HistoryFilter {
  std::optional<int64_t> limit;  // On the number of versions.
  int64_t since = INT64_MIN;  // In Unix milliseconds, with both ends included.
  int64_t until = INT64_MAX;
};

struct History {
  Document document;
  std::vector<Version> versions;  // Newest first.
};

// For "notes", all its versions; for "notes@3", that one and its ancestors.
// Errors: those of Resolve and CheckWhole.
absl::StatusOr<History> ListHistory(Store& store, std::string_view operand,
                                    const HistoryFilter& filter = {});

// How a version was made from the one before.
enum class MadeBy {
  kOneWayEdits,  // By edits that only added, or only removed.
  kAnyEdits,     // By any edits.
  kWholeFile,    // See Version::whole_file.
};

// Appends a line of versions, each the child of the one before. On a branch,
// the branch moves to each. Otherwise the head moves, if they start from it.
class Lineage {
 public:
  // Continues from `parent`, on `branch` or else the branch that named it.
  // Errors: InvalidArgument for a fragment or a bad branch name;
  // FailedPrecondition if the name is a tag's, or a branch's that is elsewhere.
  static absl::StatusOr<Lineage> From(Store& store, Revision parent,
                                      const std::string& branch = {});

  // Continues a document from `parent` if that is set, else from the tip of
  // `branch`, else from its head; or starts the document.
  // If `parent` is in another document, the first version starts from its
  // content, and has it as its origin instead of a parent. Errors: as above;
  // those of ResolveNear and CheckDocumentName.
  static absl::StatusOr<Lineage> Of(
      Store& store, const std::string& document,
      const std::optional<std::string>& parent = {},
      const std::string& branch = {});

  // The latest version. Its number is 0 if it is not a version of this
  // document.
  const Revision& tip() const { return tip_; }
  bool started() const { return tip_.version.number != 0; }

  // Stores the content, and drops the grammar's other drafts. The new version
  // is the writer of all text added since the last one. Cost: that of
  // CountChanges, unless it has only grown or shrunk.
  absl::Status Append(Content content, Stamp stamp, MadeBy made_by);

  // The next version gets this further parent, unless it has it already.
  // Requires: started(), and `number` is a version of the document.
  void AddParent(int64_t number);
  // The next version took text from this one, of another document.
  void AddSource(VersionKey source) { sources_.push_back(source); }

  // Goes on from another version of the document, and takes the branch, or else
  // the head, there.
  void MoveTo(Version version);
  // With the next version or move, the document no longer waits for a merge.
  void ForgetMerge() { tip_.document.merging = tip_.document.merging_into = 0; }

  // Puts the branch, if any, at the tip. Append does this too.
  void MarkBranch();

 private:
  Lineage(Store* store, Revision tip) : store_(store), tip_(std::move(tip)) {}

  Store* store_;
  Revision tip_;
  std::vector<int64_t> merged_;
  std::vector<VersionKey> sources_;
};

// Checks that the document's head is the version `expect`, if that is set. "0"
// expects no document. If `branch` exists, its tip is checked instead.
// Errors: FailedPrecondition; those of ResolveNear.
absl::Status CheckHead(Store& store, const std::string& document,
                       const std::optional<std::string>& expect,
                       const std::string& branch = {});

// Names a version. Errors: those of CheckLabelName; FailedPrecondition if the
// name is taken by another version, unless `force`.
absl::Status Tag(Store& store, const Revision& revision,
                 const std::string& name, bool force);

}  // namespace stemma
