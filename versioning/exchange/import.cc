#include "versioning/exchange/import.h"

#include "core/base/status.h"

namespace stemma {
namespace {

class Importer {
 public:
  Importer(ImportSource& source, const std::string& name,
           const ImportOptions& options)
      : source_(source), name_(name), options_(options) {}

  const std::optional<Imported>& result() const { return result_; }

  void StageStored() { started_ = true; }

  // It may run again before StageStored, if its write is retried.
  absl::Status RunStage(Store& store) {
    result_.reset();
    Catalog& catalog = store.catalog();
    ASSIGN_OR_RETURN(const std::optional<Document> known,
                     catalog.FindDocument(name_));
    const Document base = known.value_or(Document{name_});
    if (planned_for_ != base) {
      ASSIGN_OR_RETURN(plan_, source_.MakePlan(store, base));
      planned_for_ = base;
    }
    ASSIGN_OR_RETURN(const std::optional<StagedImport> staged,
                     catalog.FindStaged(name_));
    int64_t done = Resume(staged, base, catalog);
    // If another writer made the saved stages useless, finish in this one, or
    // it could happen again and again.
    const bool to_the_end = started_ && done == 0;
    const auto pause = std::chrono::steady_clock::now() + options_.save_every;
    ASSIGN_OR_RETURN(Lineage lineage, Lineage::Of(store, name_));
    RETURN_IF_ERROR(source_.Run(store, lineage, done, [&] {
      ++done;
      ReportProgress(options_.progress, done, plan_.steps);
      return to_the_end || std::chrono::steady_clock::now() < pause;
    }));
    const Revision& tip = lineage.tip();
    if (done == plan_.steps) {
      if (staged) catalog.DeleteStaged(name_);
      result_ = {tip, tip.document.versions - base.versions};
      return absl::OkStatus();
    }
    catalog.PutStaged({plan_.identity, done, base, tip.document});
    known ? catalog.PutDocument(base) : catalog.DeleteDocument(name_);
    return absl::OkStatus();
  }

 private:
  // If the saved versions are from this import, makes them visible in this
  // transaction, and returns how many steps they cover.
  int64_t Resume(const std::optional<StagedImport>& staged,
                 const Document& base, Catalog& catalog) const {
    if (!staged || staged->source != plan_.identity || staged->base != base ||
        staged->done < 1 || staged->done >= plan_.steps) {
      return 0;
    }
    if (!started_ && options_.notify) {
      options_.notify(
          absl::StrFormat("resuming an interrupted import, after %d of %d",
                          staged->done, plan_.steps));
    }
    catalog.PutDocument(staged->staged);
    return staged->done;
  }

  ImportSource& source_;
  const std::string& name_;
  const ImportOptions& options_;
  std::optional<Document> planned_for_;
  ImportSource::Plan plan_;
  bool started_ = false;
  std::optional<Imported> result_;
};

}  // namespace

absl::StatusOr<Imported> Import(ImportSource& source,
                                const std::string& document, Updater update,
                                const ImportOptions& options) {
  RETURN_IF_ERROR(CheckDocumentName(document));
  Importer importer(source, document, options);
  while (!importer.result()) {
    RETURN_IF_ERROR(
        update([&](Store& store) { return importer.RunStage(store); }));
    importer.StageStored();
  }
  if (options.notify) {
    for (const std::string& note : source.Notes()) options.notify(note);
  }
  return *importer.result();
}

}  // namespace stemma
