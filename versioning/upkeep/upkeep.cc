#include "versioning/upkeep/upkeep.h"

#include "core/base/status.h"
#include "versioning/history/revision.h"
#include "versioning/upkeep/repack.h"

namespace stemma {

absl::StatusOr<Document> FindDocumentToDrop(Store& store,
                                            std::string_view name) {
  absl::StatusOr<Document> document = FindDocument(store, name);
  if (!absl::IsNotFound(document.status())) return document;
  if (Resolve(store, name).ok()) {
    return kNotFound("there is no document \"%s\"", name);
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
  return Store::Update(options, Access::kWrite, [&](Store& store) {
    return Repack(store, options, {}, progress);
  });
}

}  // namespace stemma
