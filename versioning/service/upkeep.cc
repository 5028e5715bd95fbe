// The requests that concern a whole store.
#include "versioning/upkeep/upkeep.h"

#include "versioning/service/service.h"
#include "versioning/upkeep/repack.h"

namespace stemma {

absl::StatusOr<std::vector<std::pair<std::string, int64_t>>> Service::Stats() {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const auto documents, store->catalog().ListDocuments());
  ASSIGN_OR_RETURN(const auto tracked, store->catalog().ListTracked());
  int64_t versions = 0;
  for (const Document& document : documents) {
    versions += document.kept_versions();
  }
  const Counters& counters = store->transaction().counters();
  return std::vector<std::pair<std::string, int64_t>>{
      {"format", store->transaction().format()},
      {"documents", std::ssize(documents)},
      {"versions", versions},
      {"rules", counters.rules},
      {"text_bytes", counters.text_bytes},
      {"tracked_pairs", std::ssize(tracked)},
      {"alignment_bytes", store->alignments().bytes()},
      {"disk_bytes", client_.store.database->DiskBytes()}};
}

absl::StatusOr<VerifyResult> Service::Verify(bool repair) {
  // A store from the pool would answer from what it read earlier.
  pool_.Clear();
  const absl::StatusOr<Store*> store = OpenStore();
  if (absl::IsDataLoss(store.status())) {
    return VerifyResult{.damage = {{std::string(store.status().message())}}};
  }
  RETURN_IF_ERROR(store.status());
  ASSIGN_OR_RETURN(VerifyResult result,
                   stemma::Verify(**store, client_.progress));
  store_.reset();
  if (repair && result.repairable()) RETURN_IF_ERROR(CollectGarbage().status());
  return result;
}

absl::StatusOr<Document> Service::PreviewDrop(std::string_view name) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  return FindDocumentToDrop(*store, name);
}

absl::StatusOr<Document> Service::Drop(std::string_view name,
                                       const std::optional<std::string>& expect,
                                       const std::optional<Document>& shown) {
  const auto drop = [&](Store& store) -> absl::StatusOr<Document> {
    ASSIGN_OR_RETURN(Document found, FindDocumentToDrop(store, name));
    if (shown && (shown->id != found.id || shown->versions != found.versions)) {
      return kRefused("%s changed meanwhile, so nothing was dropped", name);
    }
    RETURN_IF_ERROR(CheckHead(store, found.name, expect));
    RETURN_IF_ERROR(stemma::Drop(store, found));
    return found;
  };
  return Write<Document>(Access::kWrite, drop);
}

absl::StatusOr<std::pair<int64_t, int64_t>> Service::CollectGarbage() {
  const int64_t before = client_.store.database->DiskBytes();
  RETURN_IF_ERROR(Rewrite(/*dry_run=*/false, [&](Store& store) {
    return Repack(store, client_.store, {}, client_.progress);
  }));
  return std::pair(before, client_.store.database->DiskBytes());
}

}  // namespace stemma
