// The files of a store on this machine, and the locks that guard them.
//
// RocksDB allows no open while a writer is at work. So writers queue on one
// lock for the whole of a command. Another is exclusive only during the write
// itself, and readers hold it only while they open.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "storage/database.h"
#include "storage/file_lock.h"

namespace stemma {

inline constexpr std::chrono::seconds kDefaultWait(120);
// Longer times are cut to this, so that no clock overflows.
inline constexpr std::chrono::seconds kLongestWait(1'000'000'000);

// Errors: those of FileLock and ReadFormatFile; Unavailable.
class StoreFolder {
 public:
  // `wait` is the longest wait for a lock.
  explicit StoreFolder(std::filesystem::path path, Notify notify = nullptr,
                       std::chrono::milliseconds wait = kDefaultWait)
      : path_(std::move(path)), notify_(std::move(notify)), wait_(wait) {}

  const std::filesystem::path& path() const { return path_; }
  void Note(std::string_view text) const {
    if (notify_) notify_(text);
  }

  // Errors: DataLoss for a store that has lost its format file.
  absl::StatusOr<bool> HoldsStore() const;
  // As HoldsStore, but NotFound if it holds none.
  absl::Status RequireStore() const;

  absl::StatusOr<FileLock> JoinWriters() const;
  absl::StatusOr<FileLock> LockToOpen() const;
  absl::StatusOr<FileLock> LockToWrite() const;

  // Where the database is, even in the middle of a replacement.
  std::filesystem::path Database() const;
  // Differs after each write.
  std::string Generation() const;
  int64_t DiskBytes() const;

  // A writer prepares files here. Leftovers can be deleted.
  std::filesystem::path Scratch() const { return path_ / "scratch"; }
  std::filesystem::path NewDatabase() const { return Scratch() / "new"; }
  absl::Status MakeScratch() const;
  // Does nothing in the middle of a replacement.
  void ClearScratch() const;

  // These two put NewDatabase in the place of the old one. Readers see the new
  // one once BeginReplacing returns. Requires: LockToWrite.
  absl::Status BeginReplacing() const;
  absl::Status FinishReplacing() const;
  bool IsBeingReplaced() const;

 private:
  absl::StatusOr<FileLock> Lock(const char* name, FileLock::Mode mode,
                                std::chrono::milliseconds least_wait) const;
  absl::StatusOr<FileLock> PassGate(FileLock::Mode mode) const;
  bool HoldsData() const;

  std::filesystem::path path_;
  Notify notify_;
  std::chrono::milliseconds wait_;
};

}  // namespace stemma
