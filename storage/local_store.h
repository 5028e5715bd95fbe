// A store in a folder on this machine. A command works on a read-only snapshot
// until its one write: if it fails before that, no record has changed.
#pragma once

#include <memory>

#include "storage/database.h"
#include "storage/store_folder.h"

namespace stemma {

std::shared_ptr<const Database> LocalDatabase(
    std::filesystem::path folder, Notify notify = nullptr,
    std::chrono::milliseconds wait = kDefaultWait);

// What its Open does.
absl::StatusOr<std::unique_ptr<KeyValueStore>> OpenLocalStore(
    StoreFolder folder, Access access);

// A store that holds nothing and refuses writes.
std::unique_ptr<KeyValueStore> OpenNoStore();

}  // namespace stemma
