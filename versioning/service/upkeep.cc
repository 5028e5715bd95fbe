// The requests that concern a whole store.
#include "versioning/upkeep/upkeep.h"

#include "storage/format_file.h"
#include "versioning/service/service.h"

namespace stemma {

absl::StatusOr<std::vector<std::pair<std::string, int64_t>>> Service::Stats() {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const auto documents, store->catalog().ListDocuments());
  ASSIGN_OR_RETURN(const auto tracked, store->catalog().ListTracked());
  int64_t versions = 0;
  for (const Document& document : documents) versions += document.versions;
  const Counters& counters = store->transaction().counters();
  return std::vector<std::pair<std::string, int64_t>>{
      {"format", kFormatVersion},
      {"documents", std::ssize(documents)},
      {"versions", versions},
      {"rules", counters.rules},
      {"text_bytes", counters.text_bytes},
      {"tracked_pairs", std::ssize(tracked)},
      {"alignment_bytes", store->alignments().bytes()},
      {"disk_bytes", client_.store.database->DiskBytes()}};
}

absl::StatusOr<std::pair<int64_t, int64_t>> Service::CollectGarbage() {
  const int64_t before = client_.store.database->DiskBytes();
  // An open store would keep the old files on the disk.
  store_.reset();
  pool_.Clear();
  RETURN_IF_ERROR(Retry(
      [&] { return stemma::CollectGarbage(client_.store, client_.progress); }));
  tracked_behind_ = true;
  return std::pair(before, client_.store.database->DiskBytes());
}

}  // namespace stemma
