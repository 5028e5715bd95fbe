// The requests that add to a history.
#include "versioning/history/commit.h"
#include "versioning/history/edit.h"
#include "versioning/service/service.h"
#include "versioning/text/forms.h"

namespace stemma {
namespace {

absl::StatusOr<Revision> CommitFile(Store& store, const CommitRequest& request,
                                    const FileToCommit& file,
                                    const Notify& note) {
  const auto& [stamp, branch, expect] = request.version;
  ASSIGN_OR_RETURN(Lineage lineage,
                   Lineage::Of(store, file.document, request.parent, branch));
  RETURN_IF_ERROR(
      CheckHead(store, file.document, expect, lineage.tip().branch));
  Committer committer(&store, &lineage);
  ASSIGN_OR_RETURN(
      const bool changed,
      file.bytes
          ? WithContext(committer.Commit(*file.bytes, stamp, request.encoding),
                        file.path)
          : committer.CommitFile(file.path, stamp, request.encoding));
  if (!changed) {
    if (!branch.empty()) lineage.MarkBranch();
    note("nothing has changed since " + lineage.tip().Name());
  } else if (lineage.tip().version.content.binary) {
    note(ExplainBinary(file.path, committer.tip_start()));
  }
  return lineage.tip();
}

absl::StatusOr<Lineage> StartEdit(Store& store, const EditRequest& request) {
  const std::string& branch = request.version.branch;
  ASSIGN_OR_RETURN(Revision parent, Resolve(store, request.revision));
  if (!request.document || *request.document == parent.document.name) {
    return Lineage::From(store, std::move(parent), branch);
  }
  RETURN_IF_ERROR(CheckWhole(parent));
  return Lineage::Of(store, *request.document, parent.Name(), branch);
}

absl::StatusOr<EditResult> ApplyEdit(Comparator& comparator,
                                     const EditRequest& request,
                                     const Progress& progress,
                                     const Notify& note) {
  Store& store = comparator.store();
  ASSIGN_OR_RETURN(Lineage lineage, StartEdit(store, request));
  const Revision& tip = lineage.tip();
  RETURN_IF_ERROR(
      CheckHead(store, tip.document.name, request.version.expect, tip.branch));
  std::vector<Operation> operations = request.operations;
  std::optional<Text> against;
  if (request.against) {
    ASSIGN_OR_RETURN(const Revision revision,
                     ResolveNear(store, tip.document, *request.against));
    against = revision.AsText();
    RETURN_IF_ERROR(comparator.StartFrom(
        *against, tip.AsText(),
        {against->content.root, tip.version.content.root}));
  }
  EditResult result{tip.document.name};
  const auto made = [&]() -> absl::Status {
    std::optional<int64_t> distance;
    if (against) {
      ASSIGN_OR_RETURN(
          distance,
          comparator.Follow(*against, {.content = tip.version.content}));
    }
    result.versions.emplace_back(tip.version.number, distance);
    ReportProgress(progress, result.versions.size(), operations.size() + 1);
    return absl::OkStatus();
  };
  // A new document needs its first version even if nothing changes.
  if (operations.empty() && !lineage.started()) operations.emplace_back();
  if (operations.empty()) {
    note("the script is empty, so no version was made");
    RETURN_IF_ERROR(made());
  }
  RETURN_IF_ERROR(Edit(store, lineage, operations, request.version.stamp,
                       request.each, made));
  if (const absl::Status saved = comparator.Save(); !saved.ok()) {
    note(absl::StrFormat("the alignment was not stored: %s", saved.message()));
  }
  return result;
}

}  // namespace

absl::StatusOr<std::vector<Revision>> Service::Commit(
    const CommitRequest& request) {
  using Tips = std::vector<Revision>;
  const auto commit = [&](Store& store) -> absl::StatusOr<Tips> {
    Tips tips;
    for (const FileToCommit& file : request.files) {
      ASSIGN_OR_RETURN(tips.emplace_back(),
                       CommitFile(store, request, file, notes_));
      ReportProgress(client_.progress, tips.size(), request.files.size());
    }
    return tips;
  };
  return Write<Tips>(request.create ? Access::kCreate : Access::kWrite, commit);
}

absl::StatusOr<EditResult> Service::Edit(const EditRequest& request,
                                         const CompareSettings& settings) {
  return Write<EditResult>(Access::kWrite, [&](Store& store) {
    return ApplyEdit(Compare(store, settings, Pairs::kMany), request,
                     client_.progress, notes_);
  });
}

absl::StatusOr<Revision> Service::Tag(
    std::string_view revision, const std::string& name, bool force,
    const std::optional<std::string>& expect) {
  return Write<Revision>(
      Access::kWrite, [&](Store& store) -> absl::StatusOr<Revision> {
        ASSIGN_OR_RETURN(Revision found, Resolve(store, revision));
        RETURN_IF_ERROR(CheckHead(store, found.document.name, expect));
        RETURN_IF_ERROR(stemma::Tag(store, found, name, force));
        return found;
      });
}

}  // namespace stemma
