// A store in a folder on this machine. A command works on a read-only snapshot
// until its one write: if it fails before that, no record has changed.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "storage/key_value_store.h"
#include "storage/store_folder.h"

namespace stemma {

enum class Access {
  kRead,
  kWrite,
  kCreate,  // As kWrite; a missing store reads as empty until the write.
};

// Errors: NotFound if there is no store; FailedPrecondition for a newer format;
// DeadlineExceeded if it stays busy; DataLoss; Unavailable.
absl::StatusOr<std::unique_ptr<KeyValueStore>> OpenLocalStore(
    StoreFolder folder, Access access);

// A store that holds nothing and refuses writes.
std::unique_ptr<KeyValueStore> OpenNoStore();

}  // namespace stemma
