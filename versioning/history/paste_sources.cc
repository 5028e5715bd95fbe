#include "versioning/history/paste_sources.h"

#include "core/base/status.h"

namespace stemma {
namespace {

absl::Status AddPasteTexts(Store& store, const std::vector<VersionKey>& keys,
                           int64_t room, Lender::Sources& texts) {
  for (const auto& [id, number] : keys) {
    ASSIGN_OR_RETURN(const auto document, store.catalog().FindDocumentById(id));
    if (!document) continue;
    ASSIGN_OR_RETURN(const Version version,
                     store.catalog().GetVersion(*document, number));
    const Symbol& root = version.content.root;
    if (version.content.binary || root.size.bytes > room) continue;
    room -= root.size.bytes;
    texts.push_back(root);
  }
  return absl::OkStatus();
}

absl::StatusOr<Lender::Sources> PasteTexts(Store& store,
                                           const PasteSources& sources) {
  constexpr int64_t kMostUnchangedBytes = int64_t{1} << 20;
  Lender::Sources texts;
  RETURN_IF_ERROR(
      AddPasteTexts(store, sources.changed, LenderOptions().most_bytes, texts));
  if (sources.unchanged.size() <= PasteSources::kMostUnchanged) {
    RETURN_IF_ERROR(
        AddPasteTexts(store, sources.unchanged, kMostUnchangedBytes, texts));
  }
  return texts;
}

}  // namespace

Lender LenderOfPastes(Store& store,
                      std::function<absl::StatusOr<PasteSources>()> list) {
  return {
      &store.grammar(),
      [&store, list = std::move(list)]() -> absl::StatusOr<Lender::Sources> {
        ASSIGN_OR_RETURN(const PasteSources sources, list());
        return PasteTexts(store, sources);
      }};
}

}  // namespace stemma
