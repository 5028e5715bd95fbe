#include "versioning/upkeep/upkeep.h"

#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "storage/symbol_copier.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

absl::Status CopyCatalog(Catalog& from, const Document& document,
                         const SymbolCopier& copier, Catalog& to) {
  to.PutDocument(document);
  for (int64_t number = 1; number <= document.versions; ++number) {
    ASSIGN_OR_RETURN(Version version, from.GetVersion(document, number));
    version.content.root = copier.CopyOf(version.content.root);
    to.PutVersion(document, version);
  }
  ASSIGN_OR_RETURN(const std::vector<Label> labels, from.ListLabels(document));
  for (const Label& label : labels) to.PutLabel(document, label);
  return absl::OkStatus();
}

// The entries of dropped documents stay behind.
absl::Status CopySnapshots(Snapshots& from,
                           const std::vector<Document>& documents,
                           Transaction& replacement) {
  absl::flat_hash_set<uint64_t> kept = {0};
  for (const Document& document : documents) kept.insert(document.id);
  Snapshots to(&replacement);
  return from.CopyTo(to, [&](Snapshot&, std::vector<PathChange>& changes) {
    for (auto& [path, entry] : changes) {
      if (entry && !kept.contains(entry->document)) entry.reset();
    }
    return absl::OkStatus();
  });
}

absl::Status CopyStore(Store& store, Transaction& replacement,
                       const StoreOptions& options, const Progress& progress) {
  const auto reach = [&](double share) {
    if (progress) progress(share);
  };
  Catalog& from = store.catalog();
  StoredSymbols symbols(&replacement, options.cache_bytes);
  SymbolCopier copier(&store.symbols(), &symbols);
  ASSIGN_OR_RETURN(const std::vector<Document> documents, from.ListDocuments());
  for (const Document& document : documents) {
    for (int64_t number = 1; number <= document.versions; ++number) {
      ASSIGN_OR_RETURN(const Version version,
                       from.GetVersion(document, number));
      RETURN_IF_ERROR(copier.Keep(version.content.root));
    }
  }
  reach(0.2);
  RETURN_IF_ERROR(copier.Copy());
  symbols.Flush();
  reach(0.5);
  Catalog to(&replacement);
  for (const Document& document : documents) {
    RETURN_IF_ERROR(CopyCatalog(from, document, copier, to));
  }
  RETURN_IF_ERROR(CopySnapshots(store.snapshots(), documents, replacement));
  ASSIGN_OR_RETURN(std::vector<Tracked> pairs, from.ListTracked());
  for (Tracked& pair : pairs) {
    pair.against_root = pair.head_root = {};
    // The result for two empty texts.
    if (const auto* old = pair.pair()) pair.kind = TrackedPair{old->engine};
    if (const auto* old = pair.sample()) pair.kind = TrackedSample{old->seed};
    to.PutTracked(pair);
  }
  reach(0.6);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Document> FindDocumentToDrop(Store& store,
                                            std::string_view name) {
  absl::StatusOr<Document> document = FindDocument(store, name);
  if (!absl::IsNotFound(document.status())) return document;
  if (name.find('@') != std::string_view::npos || Resolve(store, name).ok()) {
    return kNotFound(
        "there is no document \"%s\", and a version or a fragment cannot be "
        "dropped alone",
        name);
  }
  return WithHint(document.status(), "`stemma ls` lists the documents");
}

absl::Status Drop(Store& store, const Document& document) {
  Catalog& catalog = store.catalog();
  ASSIGN_OR_RETURN(const std::vector<Tracked> pairs, catalog.ListTracked());
  for (const Tracked& pair : pairs) {
    if (pair.document == document.name ||
        pair.against.substr(0, pair.against.rfind('@')) == document.name) {
      catalog.DeleteTracked(pair);
    }
  }
  catalog.DeleteStaged(document.name);
  catalog.DeleteDocument(document.name);
  return absl::OkStatus();
}

absl::Status CollectGarbage(const StoreOptions& options,
                            const Progress& progress) {
  return Store::Update(
      options, Access::kWrite, [&](Store& store) -> absl::Status {
        const std::unique_ptr<Transaction> replacement =
            store.transaction().BeginReplacement();
        RETURN_IF_ERROR(CopyStore(store, *replacement, options, progress));
        return store.transaction().CommitReplacement(*replacement);
      });
}

}  // namespace stemma
