#include "storage/local_store.h"

#include <sys/stat.h>

#include <fstream>
#include <system_error>

#include "core/base/status.h"
#include "storage/file_lock.h"
#include "storage/format_file.h"
#include "storage/rocks.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

class LocalStore : public KeyValueStore {
 public:
  LocalStore(fs::path folder, Access access, Notify notify)
      : folder_(std::move(folder)),
        access_(access),
        notify_(std::move(notify)) {}

  absl::Status Open() {
    ASSIGN_OR_RETURN(const bool exists, Exists());
    if (!exists) {
      if (access_ == Access::kCreate) return absl::OkStatus();
      return kNotFound("there is no store at %s", folder_.string());
    }
    if (access_ != Access::kRead) RETURN_IF_ERROR(JoinWriters());
    ASSIGN_OR_RETURN(const FileLock opening,
                     Lock("open.lock", FileLock::Mode::kShared));
    generation_ = Generation();
    ASSIGN_OR_RETURN(snapshot_, RocksSnapshot::Open(Database()));
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<std::string>> Get(
      std::string_view key) override {
    if (snapshot_ == nullptr) return std::nullopt;
    return snapshot_->Get(key);
  }

  absl::Status Scan(std::string_view prefix, ScanVisitor visit) override {
    return snapshot_ == nullptr ? absl::OkStatus()
                                : snapshot_->Scan(prefix, visit);
  }

  absl::Status Write(Batch batch) override {
    if (access_ == Access::kRead) {
      return kRefused("the store is not open for writing");
    }
    access_ = Access::kRead;
    if (snapshot_ == nullptr) RETURN_IF_ERROR(Create());
    ASSIGN_OR_RETURN(const FileLock writing,
                     Lock("open.lock", FileLock::Mode::kExclusive));
    absl::Status status = WriteToRocks(Database(), std::move(batch));
    writer_lock_ = {};
    return status;
  }

  bool Stale() const override {
    return snapshot_ != nullptr && Generation() != generation_;
  }

 private:
  fs::path Database() const { return folder_ / "db"; }

  absl::StatusOr<FileLock> Lock(const char* name, FileLock::Mode mode) const {
    return FileLock::Acquire(folder_ / name, mode, [&] {
      if (notify_) {
        notify_("waiting for another process to finish with the store");
      }
    });
  }

  absl::Status JoinWriters() {
    ASSIGN_OR_RETURN(writer_lock_,
                     Lock("write.lock", FileLock::Mode::kExclusive));
    return absl::OkStatus();
  }

  // The format file comes after the empty database and before any data, so
  // data without it means damage, and anything less an unfinished creation.
  absl::StatusOr<bool> Exists() const {
    ASSIGN_OR_RETURN(bool marked, CheckFormatFile(folder_));
    if (marked || !HoldsData()) return marked;
    // Another process may have made the store between the two looks.
    ASSIGN_OR_RETURN(marked, CheckFormatFile(folder_));
    if (marked) return true;
    return kDamaged("the store is damaged: %s is missing",
                    (folder_ / "format").string());
  }

  bool HoldsData() const {
    std::error_code error;
    for (fs::directory_iterator it(Database(), error), end; !error && it != end;
         it.increment(error)) {
      const fs::path extension = it->path().extension();
      std::error_code gone;
      if ((extension == ".sst" || extension == ".log") &&
          it->file_size(gone) > 0 && !gone) {
        return true;
      }
    }
    return false;
  }

  absl::Status Create() {
    std::error_code error;
    fs::create_directories(folder_, error);
    if (error) {
      return kUnavailable("cannot create the store %s: %s", folder_.string(),
                          error.message());
    }
    RETURN_IF_ERROR(JoinWriters());
    ASSIGN_OR_RETURN(const bool exists, Exists());
    if (exists) {
      return absl::AbortedError("another process created the store first");
    }
    RETURN_IF_ERROR(CreateRocks(Database()));
    RETURN_IF_ERROR(Lock("open.lock", FileLock::Mode::kExclusive).status());
    RETURN_IF_ERROR(WriteFormatFile(folder_));
    if (notify_) notify_("created the store " + folder_.string());
    return absl::OkStatus();
  }

  // Each writer starts a new manifest and names it in CURRENT. The file's time
  // tells a store from another that was made in its place.
  std::string Generation() const {
    const fs::path path = Database() / "CURRENT";
    std::string manifest;
    std::ifstream(path) >> manifest;
    struct stat info {};
    stat(path.c_str(), &info);
    return absl::StrFormat("%s %d.%d", manifest, info.st_mtim.tv_sec,
                           info.st_mtim.tv_nsec);
  }

  fs::path folder_;
  Access access_;
  Notify notify_;
  FileLock writer_lock_;
  std::string generation_;
  std::unique_ptr<RocksSnapshot> snapshot_;  // Null if there is no store yet.
};

}  // namespace

absl::StatusOr<std::unique_ptr<KeyValueStore>> OpenLocalStore(
    const fs::path& folder, Access access, Notify notify) {
  auto store = std::make_unique<LocalStore>(folder, access, std::move(notify));
  RETURN_IF_ERROR(store->Open());
  return store;
}

std::unique_ptr<KeyValueStore> OpenNoStore() {
  return std::make_unique<LocalStore>(fs::path(), Access::kRead, nullptr);
}

}  // namespace stemma
