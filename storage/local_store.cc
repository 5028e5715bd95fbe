#include "storage/local_store.h"

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "storage/backup.h"
#include "storage/format_file.h"
#include "storage/keys.h"
#include "storage/rocks.h"
#include "storage/serial.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

// A sync can fail after its bytes have reached the file, and nobody can tell.
absl::Status MayHaveBeenStored(const absl::Status& status) {
  if (!absl::IsUnavailable(status)) return status;
  return WithHint(
      kUnavailable("%s; the change may have been stored all the same, so a "
                   "new version may exist",
                   status.message()),
      "before you try again, check with `stemma log DOC` and `stemma verify`");
}

class LocalStore : public KeyValueStore {
 public:
  LocalStore(StoreFolder folder, Access access)
      : folder_(std::move(folder)), access_(access) {}

  absl::Status Open() {
    const absl::Status exists = folder_.RequireStore();
    if (absl::IsNotFound(exists) && access_ == Access::kCreate) {
      return absl::OkStatus();
    }
    RETURN_IF_ERROR(exists);
    if (access_ != Access::kRead) RETURN_IF_ERROR(JoinWriters());
    ASSIGN_OR_RETURN(const FileLock opening, folder_.LockToOpen());
    // A later release may have upgraded the store during the wait.
    RETURN_IF_ERROR(ReadFormatFile(folder_.path()).status());
    generation_ = folder_.Generation();
    ASSIGN_OR_RETURN(snapshot_, RocksSnapshot::Open(folder_.Database()));
    ASSIGN_OR_RETURN(serial_, ReadSerial(*snapshot_, folder_.path()));
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<std::string>> Get(
      std::string_view key) override {
    RETURN_IF_ERROR(readable_);
    if (snapshot_ == nullptr) return std::nullopt;
    return snapshot_->Get(key);
  }

  absl::Status Scan(std::string_view prefix, ScanVisitor visit) override {
    RETURN_IF_ERROR(readable_);
    return snapshot_ == nullptr ? absl::OkStatus()
                                : snapshot_->Scan(prefix, visit);
  }

  absl::Status Write(Batch batch) override {
    return WriteAndUnlock(batch, [&]() -> absl::Status {
      if (!batch.large()) {
        return Publish([&] { return WriteToRocks(folder_.Database(), batch); });
      }
      RETURN_IF_ERROR(PrepareTable(batch, Packing::kQuick));
      return Publish(
          [&] { return AddTableToRocks(folder_.Database(), Table()); });
    });
  }

  absl::Status Replace(Batch batch) override {
    return WriteAndUnlock(batch, [&]() -> absl::Status {
      RETURN_IF_ERROR(PrepareTable(batch, Packing::kTight));
      RETURN_IF_ERROR(CreateRocks(folder_.NewDatabase()));
      RETURN_IF_ERROR(AddTableToRocks(folder_.NewDatabase(), Table()));
      RemoveSettingsFiles(folder_.NewDatabase());
      return Publish([&]() -> absl::Status {
        RETURN_IF_ERROR(folder_.BeginReplacing());
        return folder_.FinishReplacing();
      });
    });
  }

  bool Stale() const override {
    return !readable_.ok() ||
           (snapshot_ != nullptr && folder_.Generation() != generation_);
  }

 private:
  fs::path Table() const { return folder_.Scratch() / "table.sst"; }

  absl::Status JoinWriters() {
    ASSIGN_OR_RETURN(writer_lock_, folder_.JoinWriters());
    if (!folder_.IsBeingReplaced()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const FileLock writing, folder_.LockToWrite());
    return folder_.FinishReplacing();
  }

  // Gives the batch its serial number, runs `write`, and releases the lock.
  absl::Status WriteAndUnlock(Batch& batch,
                              absl::FunctionRef<absl::Status()> write) {
    if (std::exchange(access_, Access::kRead) == Access::kRead) {
      return kRefused("the store is not open for writing");
    }
    const absl::Cleanup leave = [&] { writer_lock_ = {}; };
    if (snapshot_ == nullptr) RETURN_IF_ERROR(Create());
    RETURN_IF_ERROR(MakeRoom());
    folder_.ClearScratch();
    PutSerial(++serial_, batch);
    may_upgrade_ = batch.Has(keys::Identity());
    absl::Status status = write();
    folder_.ClearScratch();
    return status;
  }

  // If too few files can be opened, the snapshot is closed to make room.
  absl::Status MakeRoom() {
    absl::Status room = MakeRoomToWrite(folder_.Database());
    if (room.ok() || snapshot_ == nullptr) return room;
    snapshot_.reset();
    readable_ = std::move(room);
    return MakeRoomToWrite(folder_.Database());
  }

  absl::Status PrepareTable(const Batch& batch, Packing packing) const {
    RETURN_IF_ERROR(folder_.MakeScratch());
    return WriteTable(Table(), batch, packing);
  }

  absl::Status Publish(absl::FunctionRef<absl::Status()> change) const {
    ASSIGN_OR_RETURN(const FileLock writing, folder_.LockToWrite());
    if (may_upgrade_) RETURN_IF_ERROR(MarkUpgraded());
    RETURN_IF_ERROR(MayHaveBeenStored(change()));
    WriteSerialFile(serial_, folder_.path());
    return absl::OkStatus();
  }

  // The mark comes first, so that no older program meets a newer record.
  absl::Status MarkUpgraded() const {
    ASSIGN_OR_RETURN(const int format, ReadFormatFile(folder_.path()));
    if (format == kFormatVersion) return absl::OkStatus();
    RETURN_IF_ERROR(WriteFormatFile(folder_.path()));
    folder_.Note(absl::StrFormat(
        "upgraded the store %s from format %d to format %d, which older "
        "releases of Stemma cannot open",
        folder_.path().string(), format, kFormatVersion));
    return absl::OkStatus();
  }

  absl::Status Create() {
    std::error_code error;
    fs::create_directories(folder_.path(), error);
    if (error) {
      return kUnavailable("cannot create the store %s: %s",
                          folder_.path().string(), error.message());
    }
    RETURN_IF_ERROR(JoinWriters());
    ASSIGN_OR_RETURN(const bool exists, folder_.HoldsStore());
    if (exists) {
      return absl::AbortedError("another process created the store first");
    }
    RETURN_IF_ERROR(MakeRoom());
    RETURN_IF_ERROR(CreateRocks(folder_.Database()));
    RETURN_IF_ERROR(folder_.LockToWrite().status());
    RETURN_IF_ERROR(WriteFormatFile(folder_.path()));
    folder_.Note("created the store " + folder_.path().string());
    return absl::OkStatus();
  }

  StoreFolder folder_;
  Access access_;
  FileLock writer_lock_;
  std::string generation_;
  uint64_t serial_ = 0;
  bool may_upgrade_ = false;
  std::unique_ptr<RocksSnapshot> snapshot_;  // Null if there is no store yet.
  absl::Status readable_;  // An error once the snapshot has been given up.
};

class FolderDatabase : public Database {
 public:
  explicit FolderDatabase(StoreFolder folder) : folder_(std::move(folder)) {}

  absl::StatusOr<std::unique_ptr<KeyValueStore>> Open(
      Access access) const override {
    auto store = OpenLocalStore(folder_, access);
    if (!absl::IsNotFound(store.status())) return store;
    return WithHint(
        store.status(),
        "`stemma commit FILE` creates one; --store DIR names another");
  }
  absl::StatusOr<std::shared_ptr<void>> TakeUpdateTurn() const override {
    absl::StatusOr<FileLock> lock = FileLock::Acquire(
        folder_.path() / "update.lock", FileLock::Mode::kExclusive, {}, {});
    if (absl::IsDeadlineExceeded(lock.status())) return nullptr;
    RETURN_IF_ERROR(lock.status());
    return std::make_shared<FileLock>(*std::move(lock));
  }
  std::string Location() const override { return folder_.path(); }
  fs::path SpillFolder() const override { return folder_.path(); }
  int64_t DiskBytes() const override { return folder_.DiskBytes(); }
  absl::StatusOr<int64_t> BackUp(const std::string& target) const override {
    RETURN_IF_ERROR(stemma::BackUp(folder_, target));
    return StoreFolder(target).DiskBytes();
  }

 private:
  StoreFolder folder_;
};

}  // namespace

std::shared_ptr<const Database> LocalDatabase(fs::path folder, Notify notify,
                                              std::chrono::milliseconds wait) {
  return std::make_shared<FolderDatabase>(
      StoreFolder(std::move(folder), std::move(notify), wait));
}

absl::StatusOr<std::unique_ptr<KeyValueStore>> OpenLocalStore(
    StoreFolder folder, Access access) {
  auto store = std::make_unique<LocalStore>(std::move(folder), access);
  RETURN_IF_ERROR(store->Open());
  return store;
}

std::unique_ptr<KeyValueStore> OpenNoStore() {
  return std::make_unique<LocalStore>(StoreFolder({}), Access::kRead);
}

}  // namespace stemma
