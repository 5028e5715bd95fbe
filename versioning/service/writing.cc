// The requests that add to a history.
#include "versioning/history/commit.h"
#include "versioning/history/paste_sources.h"
#include "versioning/history/version_merge.h"
#include "versioning/service/service.h"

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
  const int64_t parent = lineage.tip().version.number;
  if (note || !file.bytes || EndsMerge(lineage)) {
    ASSIGN_OR_RETURN(const auto notes,
                     CommitWorkingFile(store, lineage, file, stamp));
    if (note) std::for_each(notes.begin(), notes.end(), note);
  } else {
    // The notes would cost a walk through earlier versions.
    RETURN_IF_ERROR(Committer(&store, &lineage, RevisingFor(file, lineage))
                        .Commit(*file.bytes, stamp, file.encoding)
                        .status());
  }
  if (lineage.tip().version.number == parent && !branch.empty()) {
    lineage.MarkBranch();
  }
  return lineage.tip();
}

absl::StatusOr<PasteSources> HeadsToPasteFrom(Store& store,
                                              const CommitRequest& request) {
  PasteSources sources;
  if (request.files.size() < 2) return sources;
  for (const FileToCommit& file : request.files) {
    ASSIGN_OR_RETURN(const auto document,
                     store.catalog().FindDocument(file.document));
    if (document) sources.changed.push_back({document->id, document->head});
  }
  return sources;
}

FileToCommit WithLender(FileToCommit file, Lender& lender) {
  file.lender = &lender;
  return file;
}

absl::StatusOr<Lineage> StartEdit(Store& store, const EditRequest& request,
                                  const Revision& parent) {
  const std::string& branch = request.version.branch;
  if (!request.document || *request.document == parent.document.name) {
    return Lineage::From(store, parent, branch);
  }
  RETURN_IF_ERROR(CheckWhole(parent));
  return Lineage::Of(store, *request.document, parent.Name(), branch);
}

absl::StatusOr<EditResult> ApplyEdit(Comparator& comparator,
                                     const EditRequest& request,
                                     const Progress& progress,
                                     const Notify& note) {
  Store& store = comparator.store();
  ASSIGN_OR_RETURN(const Revision parent, Resolve(store, request.revision));
  ASSIGN_OR_RETURN(Lineage lineage, StartEdit(store, request, parent));
  const Revision& tip = lineage.tip();
  RETURN_IF_ERROR(
      CheckHead(store, tip.document.name, request.version.expect, tip.branch));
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
  const auto made = [&](double share) -> absl::Status {
    std::optional<int64_t> distance;
    if (against) {
      ASSIGN_OR_RETURN(
          distance,
          comparator.Follow(*against, {.content = tip.version.content}));
    }
    result.versions.emplace_back(tip.version.number, distance);
    if (progress) progress(share);
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(
      const auto notes,
      ApplyScript(store, lineage, request.script, request.version.stamp,
                  {request.each, parent.document.name}, made));
  std::for_each(notes.begin(), notes.end(), note);
  if (const absl::Status saved = comparator.Save(); !saved.ok()) {
    note(absl::StrFormat("the alignment was not stored: %s", saved.message()));
  }
  return result;
}

}  // namespace

absl::StatusOr<Revision> Service::CommitOne(Store& store,
                                            const CommitRequest& request,
                                            const FileToCommit& file) {
  ASSIGN_OR_RETURN(Revision tip, CommitFile(store, request, file,
                                            client_.notify ? notes_ : nullptr));
  Document& document = tip.document;
  const Document before = document;
  if (document.removed && tip.version.number == document.head) {
    document.SetRemoved(false);
  }
  // A commit that changes nothing must write nothing.
  if (std::error_code error;
      !file.in_folder && !file.bytes && store.transaction().has_writes() &&
      std::filesystem::equivalent(
          file.path, client_.working_folder / document.name, error)) {
    document.from_file = true;
  }
  if (document != before) store.catalog().PutDocument(document);
  return tip;
}

absl::StatusOr<std::vector<Revision>> Service::Commit(
    const CommitRequest& request) {
  using Tips = std::vector<Revision>;
  const auto commit = [&](Store& store) -> absl::StatusOr<Tips> {
    Tips tips;
    ASSIGN_OR_RETURN(const PasteSources heads,
                     HeadsToPasteFrom(store, request));
    Lender lender = LenderOfPastes(store, [&] { return PasteSources(heads); });
    for (const FileToCommit& file : request.files) {
      ASSIGN_OR_RETURN(
          tips.emplace_back(),
          heads.changed.empty()
              ? CommitOne(store, request, file)
              : CommitOne(store, request, WithLender(file, lender)));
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

absl::StatusOr<Imported> Service::Import(
    ImportSource& source, const std::string& document,
    const std::optional<std::string>& expect,
    std::optional<std::chrono::microseconds> save_every) {
  ImportOptions options{.progress = client_.progress, .notify = notes_};
  options.save_every = save_every.value_or(options.save_every);
  const auto update = [&](absl::FunctionRef<absl::Status(Store&)> change) {
    return Write(Access::kCreate, [&](Store& store) -> absl::Status {
      RETURN_IF_ERROR(CheckHead(store, document, expect));
      return change(store);
    });
  };
  return stemma::Import(source, document, update, options);
}

}  // namespace stemma
