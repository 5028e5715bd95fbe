// Removing documents, and reclaiming their room.
#pragma once

#include "absl/status/status.h"
#include "versioning/history/store.h"
#include "versioning/text/progress.h"

namespace stemma {

// As FindDocument, but it suggests no other name: a user who meant "a@2" must
// not be led to drop all of "a".
absl::StatusOr<Document> FindDocumentToDrop(Store& store,
                                            std::string_view name);

// Removes a document, with the tracked pairs that name it. Text that other
// documents share stays theirs. It reads no version, so they may be damaged.
absl::Status Drop(Store& store, const Document& document);

// Repack, with no alterations. Readers go on meanwhile, and writers wait.
// Errors: those of OpenLocalStore.
absl::Status CollectGarbage(const StoreOptions& options,
                            const Progress& progress = {});

}  // namespace stemma
