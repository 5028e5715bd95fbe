// A store in a folder on this machine.
//
// RocksDB allows no open while a writer is at work, so two locks guard it.
// Writers queue on one for the whole of a command. The other is exclusive only
// during the write itself, and readers hold it only while they open. A command
// works on a read-only snapshot until its one write: if it fails before that,
// no file has changed.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "storage/key_value_store.h"

namespace stemma {

enum class Access {
  kRead,
  kWrite,
  kCreate,  // As kWrite; a missing store reads as empty until the write.
};

// Tells the user of something that is not an error.
using Notify = std::function<void(std::string_view)>;

// Errors: NotFound if there is no store; FailedPrecondition for a newer format;
// DataLoss; Unavailable.
absl::StatusOr<std::unique_ptr<KeyValueStore>> OpenLocalStore(
    const std::filesystem::path& folder, Access access, Notify notify);

// A store that holds nothing and refuses writes.
std::unique_ptr<KeyValueStore> OpenNoStore();

}  // namespace stemma
