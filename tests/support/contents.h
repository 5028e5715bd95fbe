#pragma once

#include <filesystem>
#include <string>

#include "core/base/status.h"
#include "storage/local_store.h"
#include "versioning/history/history.h"
#include "versioning/upkeep/verify.h"

namespace stemma {

// Sanitized programs are too slow for the full number of trials.
inline int Trials(int usual) { return STEMMA_SANITIZED ? usual / 12 : usual; }

// All that users keep in a store but the times, as text.
inline absl::StatusOr<std::string> Contents(Store& store) {
  std::string text;
  const auto add = [&](std::string_view piece) {
    text += piece;
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(const auto documents, store.catalog().ListDocuments());
  for (const Document& document : documents) {
    absl::StrAppendFormat(&text, "\n%s at %d", document.name, document.head);
    ASSIGN_OR_RETURN(const auto versions, AllVersions(store, document));
    for (const Version& version : versions) {
      absl::StrAppendFormat(&text, "\n%d from %d: ", version.number,
                            version.parent);
      RETURN_IF_ERROR(
          StreamOriginal(store.grammar(), {.content = version.content}, add));
    }
    ASSIGN_OR_RETURN(const auto labels, store.catalog().ListLabels(document));
    for (const Label& label : labels) {
      absl::StrAppendFormat(&text, "\n%s is %d", label.name, label.version);
    }
  }
  ASSIGN_OR_RETURN(const auto pairs, store.catalog().ListTracked());
  for (const Tracked& pair : pairs) text += "\n" + pair.against;
  return text;
}

inline absl::Status CheckSound(Store& store) {
  ASSIGN_OR_RETURN(const VerifyResult verdict, Verify(store));
  return verdict.damage.empty() ? absl::OkStatus()
                                : kDamaged("%s", verdict.damage[0].problem);
}

// The contents of a store that must have no damage at all.
inline absl::StatusOr<std::string> SoundContents(
    const std::filesystem::path& folder) {
  ASSIGN_OR_RETURN(const auto store, Store::Read({LocalDatabase(folder)}));
  RETURN_IF_ERROR(CheckSound(*store));
  return Contents(*store);
}

}  // namespace stemma
