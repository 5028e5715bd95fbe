// RocksDB, set up for short-lived processes. The caller does the locking.
#pragma once

#include <filesystem>
#include <memory>

#include "absl/status/statusor.h"
#include "storage/key_value_store.h"

namespace rocksdb {
class DB;
class Env;
}  // namespace rocksdb

namespace stemma {

// A read-only view of a database. It keeps every file open, so it stays whole
// while later writers replace them.
class RocksSnapshot {
 public:
  // Writes nothing. Requires: no writer is at work during the call.
  // `environment`, if set, must outlive the snapshot.
  static absl::StatusOr<std::unique_ptr<RocksSnapshot>> Open(
      const std::filesystem::path& folder, rocksdb::Env* environment = nullptr);

  explicit RocksSnapshot(std::unique_ptr<rocksdb::DB> db);
  ~RocksSnapshot();

  // As in KeyValueStore.
  absl::StatusOr<std::optional<std::string>> Get(std::string_view key);
  absl::Status Scan(std::string_view prefix, ScanVisitor visit);

  // Makes the new folder `copy` a database of the same content.
  // Requires: no writer has been at work since Open.
  absl::Status Checkpoint(const std::filesystem::path& copy);

 private:
  std::unique_ptr<rocksdb::DB> db_;
};

int64_t CountTables(const std::filesystem::path& folder);

// MakeRoomForFiles, for all that a write to the database opens.
absl::Status MakeRoomToWrite(const std::filesystem::path& folder);

// Makes an empty database, or finishes making one.
absl::Status CreateRocks(const std::filesystem::path& folder);

// RocksDB writes its settings out on each open for writing, and never needs
// them again. Those files can outweigh a small store.
void RemoveSettingsFiles(const std::filesystem::path& folder);

// Opens the database, applies `batch` in one synced write, and tidies up so
// that the next open is quick. Requires: nobody else opens it during the call.
absl::Status WriteToRocks(const std::filesystem::path& folder,
                          const Batch& batch);

enum class Packing { kQuick, kTight };

// The same in two steps, for a batch of any size. The first writes a file, and
// needs no lock; the second moves it into the database.
absl::Status WriteTable(const std::filesystem::path& file, const Batch& batch,
                        Packing packing);
absl::Status AddTableToRocks(const std::filesystem::path& folder,
                             const std::filesystem::path& file);

}  // namespace stemma
