#include "storage/backup.h"

#include <fcntl.h>
#include <rocksdb/env.h>
#include <rocksdb/file_system.h>
#include <unistd.h>

#include <map>

#include "core/base/status.h"
#include "storage/format_file.h"
#include "storage/open_files.h"
#include "storage/serial.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

// A checkpoint makes hard links to the large files, so damage to one would hit
// the backup too. This keeps them open instead, to be copied once the lock is
// released.
class HeldFiles : public rocksdb::FileSystemWrapper {
 public:
  using FileSystemWrapper::FileSystemWrapper;

  const char* Name() const override { return "HeldFiles"; }

  rocksdb::IOStatus LinkFile(const std::string& from, const std::string& to,
                             const rocksdb::IOOptions& /*options*/,
                             rocksdb::IODebugContext* /*debug*/) override {
    Descriptor file = Descriptor::Open(from, O_RDONLY);
    if (!file.is_open()) return rocksdb::IOStatus::IOError(from, ErrnoText());
    held_[fs::path(to).filename()] = std::move(file);
    return rocksdb::IOStatus::OK();
  }

  absl::Status CopyTo(const fs::path& folder) const {
    std::string buffer(size_t{1} << 20, '\0');
    for (const auto& [name, file] : held_) {
      const Descriptor copy =
          Descriptor::Open(folder / name, O_WRONLY | O_CREAT);
      ssize_t count = copy.is_open() ? 1 : -1;
      while (count > 0) {
        count = read(file.get(), buffer.data(), buffer.size());
        if (count > 0 &&
            !WriteAll(copy.get(), std::string_view(buffer).substr(0, count))) {
          count = -1;
        }
      }
      if (count < 0 || fsync(copy.get()) != 0) {
        return CannotWrite(folder / name);
      }
    }
    return SyncFolder(folder) ? absl::OkStatus() : CannotWrite(folder);
  }

 private:
  std::map<std::string, Descriptor> held_;
};

absl::Status CheckTarget(const StoreFolder& source, const StoreFolder& target) {
  if (IsWithin(source.path(), target.path())) {
    return kRefused("%s is inside the store", target.path().string());
  }
  std::error_code error;
  if (!fs::exists(target.path(), error)) return absl::OkStatus();
  bool empty = fs::is_directory(target.path(), error);
  for (fs::directory_iterator it(target.path(), error), end;
       !error && it != end; it.increment(error)) {
    // A scratch folder may be reused only if an interrupted backup marked it.
    empty &= it->path().filename() == target.Scratch().filename() &&
             fs::exists(target.Scratch() / "stemma-backup");
  }
  if (empty && !error) return absl::OkStatus();
  return WithHint(
      kRefused("%s exists, and is not an empty folder", target.path().string()),
      "give each backup a new folder");
}

// Returns the count of writes that the copy holds.
absl::StatusOr<uint64_t> CopyDatabase(const StoreFolder& source,
                                      const fs::path& copy) {
  const auto files =
      std::make_shared<HeldFiles>(rocksdb::FileSystem::Default());
  const std::unique_ptr<rocksdb::Env> environment =
      rocksdb::NewCompositeEnv(files);
  ASSIGN_OR_RETURN(FileLock opening, source.LockToOpen());
  // Each table is open in the snapshot, and is held again to be copied.
  constexpr int64_t kOtherFiles = 4;
  RETURN_IF_ERROR(
      MakeRoomForFiles(2 * CountTables(source.Database()) + kOtherFiles));
  ASSIGN_OR_RETURN(const auto snapshot,
                   RocksSnapshot::Open(source.Database(), environment.get()));
  ASSIGN_OR_RETURN(const uint64_t serial, ReadSerial(*snapshot, source.path()));
  RETURN_IF_ERROR(snapshot->Checkpoint(copy));
  opening = {};
  RETURN_IF_ERROR(files->CopyTo(copy));
  return serial;
}

absl::Status Fill(const StoreFolder& source, const StoreFolder& target) {
  target.ClearScratch();
  RETURN_IF_ERROR(target.MakeScratch());
  Descriptor::Open(target.Scratch() / "stemma-backup", O_WRONLY | O_CREAT);
  ASSIGN_OR_RETURN(const uint64_t serial,
                   CopyDatabase(source, target.NewDatabase()));
  RETURN_IF_ERROR(target.FinishReplacing());
  WriteSerialFile(serial, target.path());
  RETURN_IF_ERROR(target.LockToWrite().status());
  // Read after the copy, since an upgrade marks the folder before it writes.
  ASSIGN_OR_RETURN(const int format, ReadFormatFile(source.path()));
  return WriteFormatFile(target.path(), format);
}

}  // namespace

absl::Status BackUp(const StoreFolder& source, const fs::path& target) {
  RETURN_IF_ERROR(source.RequireStore());
  if (target.empty()) return kInvalid("the backup's folder has no name");
  const StoreFolder copy(target);
  RETURN_IF_ERROR(CheckTarget(source, copy));
  std::error_code error;
  const bool existed = fs::exists(target, error);
  absl::Status status = Fill(source, copy);
  copy.ClearScratch();
  if (status.ok()) return status;
  for (const char* name :
       {"db", "serial", "gate.lock", "open.lock", "format.new", "format"}) {
    fs::remove_all(target / name, error);
  }
  if (!existed) fs::remove(target, error);
  return status;
}

}  // namespace stemma
