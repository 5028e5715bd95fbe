#include "versioning/history/paste_sources.h"

#include <algorithm>

#include "core/base/status.h"

namespace stemma {

absl::StatusOr<Lender::Sources> PasteSources(
    Store& store, const std::vector<int64_t>& parents,
    std::vector<std::string> changed) {
  Lender::Sources sources;
  std::ranges::sort(changed);
  for (const int64_t snapshot : parents) {
    for (const std::string& path : changed) {
      ASSIGN_OR_RETURN(const auto entry,
                       store.snapshots().Find(snapshot, path));
      if (!entry || !entry->is_file()) continue;
      ASSIGN_OR_RETURN(const auto document,
                       store.catalog().FindDocumentById(entry->document));
      if (!document) continue;
      ASSIGN_OR_RETURN(const Version version,
                       store.catalog().GetVersion(*document, entry->version));
      if (!version.content.binary) sources.push_back(version.content.root);
    }
  }
  return sources;
}

}  // namespace stemma
