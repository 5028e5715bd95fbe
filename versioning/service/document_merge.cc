#include "versioning/service/document_merge.h"

#include <algorithm>

#include "versioning/history/ancestry.h"
#include "versioning/history/version_merge.h"
#include "versioning/service/service.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;
using MergeKind = MergeOutcome::Kind;

// Whether the document's file holds the conflicts of a merge into a version
// that is still the head, or the tip of a branch.
absl::StatusOr<bool> IsMerging(Store& store, const Document& document) {
  if (document.merging == 0) return false;
  ASSIGN_OR_RETURN(const auto labels, store.catalog().ListLabels(document));
  return document.merging_into == document.head ||
         std::any_of(labels.begin(), labels.end(), [&](const Label& label) {
           return label.branch && label.version == document.merging_into;
         });
}

class DocumentMerger {
 public:
  DocumentMerger(Store& store, const MergeRequest& request,
                 const Client& client, const Notify& note)
      : store_(store), request_(request), client_(client), note_(note) {}

  absl::StatusOr<DocumentMerge> Run(bool dry_run) {
    ASSIGN_OR_RETURN(Lineage lineage, Start());
    const Revision& ours = outcome_.tip = lineage.tip();
    const Revision& theirs = outcome_.other;
    ASSIGN_OR_RETURN(outcome_.bases, MergeBases(store_.catalog(), ours.document,
                                                {ours.version.number},
                                                {theirs.version.number}));
    if (outcome_.bases == std::vector{theirs.version.number}) {
      outcome_.kind = MergeKind::kUpToDate;
      return DocumentMerge{outcome_};
    }
    ASSIGN_OR_RETURN(
        VersionMerge merge,
        MergeVersions(store_, ours.document, ours.version, theirs.version,
                      outcome_.bases, Options(), note_));
    outcome_.conflicts = std::move(merge.conflicts);
    outcome_.both_changed = std::move(merge.both_changed);
    if (!merge.content) outcome_.kind = MergeKind::kConflict;
    // As an edit does, a clean merge needs no file, and makes none.
    fs::path file;
    if (std::error_code error;
        !merge.content ||
        (ours.branch.empty() &&
         fs::exists(client_.working_folder / ours.document.name, error))) {
      ASSIGN_OR_RETURN(file, FileToReplace(merge.bytes));
    }
    if (dry_run) return DocumentMerge{outcome_};
    if (!merge.content) {
      RETURN_IF_ERROR(Pause(file, merge.bytes));
      return DocumentMerge{outcome_};
    }
    RETURN_IF_ERROR(Finish(lineage, *std::move(merge.content)));
    return DocumentMerge{outcome_, std::move(file),
                         std::move(merge.bytes).value_or("")};
  }

 private:
  absl::StatusOr<Lineage> Start() {
    const auto& [stamp, branch, expect] = request_.version;
    absl::StatusOr<Revision> other = Resolve(store_, request_.other);
    if (absl::IsNotFound(other.status()) &&
        request_.other.find('@') == std::string::npos) {
      return WithHint(other.status(),
                      absl::StrFormat("a document's branch is DOC@%s, and the "
                                      "folder's is .@%s",
                                      request_.other, request_.other));
    }
    ASSIGN_OR_RETURN(outcome_.other, std::move(other));
    RETURN_IF_ERROR(CheckWhole(outcome_.other));
    const Document& document = outcome_.other.document;
    if (document.name.ends_with(request_.other)) {
      return WithHint(
          kInvalid("name the version to merge, as in %s@draft", document.name),
          absl::StrFormat("`stemma branch %s` lists its branches",
                          document.name));
    }
    ASSIGN_OR_RETURN(Lineage lineage,
                     Lineage::Of(store_, document.name, std::nullopt, branch));
    RETURN_IF_ERROR(CheckHead(store_, document.name, expect, branch));
    ASSIGN_OR_RETURN(const bool merging, IsMerging(store_, document));
    if (merging && (!EndsMerge(lineage) ||
                    document.merging != outcome_.other.version.number)) {
      return WithHint(
          kRefused("the merge of %s is not finished",
                   NameOf(document, document.merging)),
          absl::StrFormat("commit the mended file, or give up with `stemma "
                          "merge --abort %s`",
                          document.name));
    }
    return lineage;
  }

  MergeOptions Options() const {
    const std::vector<int64_t>& bases = outcome_.bases;
    return {.on_conflict = request_.on_conflict,
            .ours_label = outcome_.tip.Name(),
            .base_label = bases.size() == 1
                              ? NameOf(outcome_.tip.document, bases[0])
                              : "base",
            .theirs_label = outcome_.other.Name()};
  }

  // Whether the file is just as an earlier try at this merge left it.
  absl::StatusOr<bool> HoldsOwnConflicts(std::string_view bytes) {
    using OnConflict = MergeOptions::OnConflict;
    const Revision& ours = outcome_.tip;
    if (ours.document.merging == 0) return false;
    MergeOptions options = Options();
    for (const auto style :
         {OnConflict::kMarkers, OnConflict::kMarkersWithBase}) {
      options.on_conflict = style;
      ASSIGN_OR_RETURN(const VersionMerge earlier,
                       MergeVersions(store_, ours.document, ours.version,
                                     outcome_.other.version, outcome_.bases,
                                     options, [](std::string_view) {}));
      if (earlier.bytes == bytes) return true;
    }
    return false;
  }

  // The document's file, if nothing is lost when it gets `bytes`. Even if it
  // gets none, giving up the merge would replace it.
  absl::StatusOr<fs::path> FileToReplace(
      const std::optional<std::string>& bytes) {
    const Document& document = outcome_.tip.document;
    ASSIGN_OR_RETURN(fs::path file, WorkingFileOf(client_, document));
    if (request_.force) return file;
    const absl::Status saved = CheckSaved(store_, document, file);
    if (!absl::IsFailedPrecondition(saved)) {
      RETURN_IF_ERROR(saved);
      return file;
    }
    ASSIGN_OR_RETURN(const std::string present, ReadFile(file));
    ASSIGN_OR_RETURN(const bool own, HoldsOwnConflicts(present));
    if (!own && present != bytes) return saved;
    return file;
  }

  // The file is written first. If the record came first and the file never, a
  // commit would take our text for the mended one.
  absl::Status Pause(const fs::path& file,
                     const std::optional<std::string>& bytes) {
    if (bytes) {
      std::error_code error;
      fs::create_directories(file.parent_path(), error);
      RETURN_IF_ERROR(
          WriteFile(file, [&](TextSink sink) { return sink(*bytes); }));
    }
    Document document = outcome_.tip.document;
    document.merging = outcome_.other.version.number;
    document.merging_into = outcome_.tip.version.number;
    store_.catalog().PutDocument(document);
    return absl::OkStatus();
  }

  absl::Status Finish(Lineage& lineage, Content content) {
    const Revision& theirs = outcome_.other;
    lineage.ForgetMerge();
    if (request_.fast_forward &&
        outcome_.bases == std::vector{outcome_.tip.version.number}) {
      outcome_.kind = MergeKind::kFastForward;
      lineage.MoveTo(theirs.version);
    } else {
      Stamp stamp = request_.version.stamp;
      if (stamp.message.empty()) {
        stamp.message =
            "Merge " + (theirs.branch.empty() ? theirs.Name() : theirs.branch);
      }
      lineage.AddParent(theirs.version.number);
      RETURN_IF_ERROR(lineage.Append(std::move(content), std::move(stamp),
                                     MadeBy::kAnyEdits));
    }
    outcome_.tip = lineage.tip();
    return absl::OkStatus();
  }

  Store& store_;
  const MergeRequest& request_;
  const Client& client_;
  const Notify& note_;
  MergeOutcome outcome_;
};

}  // namespace

absl::StatusOr<DocumentMerge> MergeDocument(Store& store,
                                            const MergeRequest& request,
                                            const Client& client,
                                            const Notify& note) {
  return DocumentMerger(store, request, client, note).Run(/*dry_run=*/false);
}

absl::StatusOr<MergeOutcome> PreviewDocumentMerge(Store& store,
                                                  const MergeRequest& request,
                                                  const Client& client) {
  const Notify quiet = [](std::string_view) {};
  ASSIGN_OR_RETURN(
      DocumentMerge merge,
      DocumentMerger(store, request, client, quiet).Run(/*dry_run=*/true));
  return std::move(merge.outcome);
}

absl::StatusOr<Revision> AbortDocumentMerge(Store& store, Document document,
                                            const Client& client) {
  ASSIGN_OR_RETURN(Version head,
                   store.catalog().GetVersion(document, document.head));
  ASSIGN_OR_RETURN(const fs::path file, WorkingFileOf(client, document));
  // A merge that was left behind has no claim on the file any more.
  ASSIGN_OR_RETURN(const bool merging, IsMerging(store, document));
  if (merging) {
    RETURN_IF_ERROR(WriteFile(file, [&](TextSink sink) {
      return StreamOriginal(store.grammar(), TextOf(document, head), sink);
    }));
  }
  document.merging = document.merging_into = 0;
  store.catalog().PutDocument(document);
  return Revision{std::move(document), std::move(head)};
}

}  // namespace stemma
