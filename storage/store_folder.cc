#include "storage/store_folder.h"

#include <sys/stat.h>

#include <algorithm>
#include <fstream>

#include "core/base/status.h"
#include "storage/format_file.h"

namespace stemma {

namespace fs = std::filesystem;

// The format file is written after the empty database and before any data. If
// it is missing, a store with data is damaged, and one without was never
// finished.
absl::StatusOr<bool> StoreFolder::HoldsStore() const {
  ASSIGN_OR_RETURN(int format, ReadFormatFile(path_));
  if (format != 0 || !HoldsData()) return format != 0;
  // Another process may have made the store between the two looks.
  ASSIGN_OR_RETURN(format, ReadFormatFile(path_));
  if (format != 0) return true;
  return kDamaged("the store is damaged: %s is missing",
                  (path_ / "format").string());
}

absl::Status StoreFolder::RequireStore() const {
  ASSIGN_OR_RETURN(const bool exists, HoldsStore());
  return exists ? absl::OkStatus()
                : kNotFound("there is no store at %s", path_.string());
}

bool StoreFolder::HoldsData() const {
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

absl::StatusOr<FileLock> StoreFolder::Lock(
    const char* name, FileLock::Mode mode,
    std::chrono::milliseconds least_wait) const {
  absl::StatusOr<FileLock> lock = FileLock::Acquire(
      path_ / name, mode,
      std::clamp<std::chrono::milliseconds>(wait_, least_wait, kLongestWait),
      [&] { Note("waiting for another process to finish with the store"); });
  if (!absl::IsDeadlineExceeded(lock.status())) return lock;
  return WithHint(lock.status(), "--wait SECONDS allows longer");
}

absl::StatusOr<FileLock> StoreFolder::JoinWriters() const {
  return Lock("write.lock", FileLock::Mode::kExclusive, {});
}

// Overlapping readers could keep a writer from open.lock for ever. So all take
// gate.lock first, and a waiting writer holds it, which stops new readers.
absl::StatusOr<FileLock> StoreFolder::PassGate(FileLock::Mode mode) const {
  // These locks are held only briefly, so even --wait 0 waits for them.
  constexpr std::chrono::seconds kLeastWait(10);
  ASSIGN_OR_RETURN(const FileLock gate, Lock("gate.lock", mode, kLeastWait));
  return Lock("open.lock", mode, kLeastWait);
}

absl::StatusOr<FileLock> StoreFolder::LockToOpen() const {
  return PassGate(FileLock::Mode::kShared);
}

absl::StatusOr<FileLock> StoreFolder::LockToWrite() const {
  return PassGate(FileLock::Mode::kExclusive);
}

fs::path StoreFolder::Database() const {
  return IsBeingReplaced() ? NewDatabase() : path_ / "db";
}

// Each writer starts a new manifest and names it in CURRENT. That file's time
// also changes if the whole database is replaced.
std::string StoreFolder::Generation() const {
  const fs::path path = Database() / "CURRENT";
  std::string manifest;
  std::ifstream(path) >> manifest;
  struct stat info {};
  stat(path.c_str(), &info);
  return absl::StrFormat("%s %d %d.%d", manifest, info.st_ino,
                         info.st_mtim.tv_sec, info.st_mtim.tv_nsec);
}

int64_t StoreFolder::DiskBytes() const {
  int64_t bytes = 0;
  std::error_code error;
  for (fs::recursive_directory_iterator it(path_, error), end;
       !error && it != end; it.increment(error)) {
    std::error_code no_file;
    const uintmax_t size = it->file_size(no_file);
    if (!no_file) bytes += static_cast<int64_t>(size);
  }
  return bytes;
}

absl::Status StoreFolder::MakeScratch() const {
  std::error_code error;
  fs::create_directories(Scratch(), error);
  if (!error) return absl::OkStatus();
  return kUnavailable("cannot write to %s: %s", path_.string(),
                      error.message());
}

void StoreFolder::ClearScratch() const {
  std::error_code error;
  if (!IsBeingReplaced()) fs::remove_all(Scratch(), error);
}

absl::Status StoreFolder::BeginReplacing() const {
  return SyncFolder(Scratch()) && SyncFolder(path_) &&
                 RenameDurably(path_ / "db", Scratch() / "old")
             ? absl::OkStatus()
             : CannotWrite(path_);
}

absl::Status StoreFolder::FinishReplacing() const {
  return RenameDurably(NewDatabase(), path_ / "db") ? absl::OkStatus()
                                                    : CannotWrite(path_);
}

bool StoreFolder::IsBeingReplaced() const {
  std::error_code error;
  return !fs::exists(path_ / "db", error) &&
         fs::exists(Scratch() / "old", error);
}

}  // namespace stemma
