#pragma once

#include <filesystem>
#include <functional>
#include <utility>

#include "absl/status/statusor.h"

namespace stemma {

// An advisory lock on a file, held until destruction or the process's end.
class FileLock {
 public:
  enum class Mode { kShared, kExclusive };

  FileLock() = default;  // Holds nothing.
  FileLock(FileLock&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  FileLock& operator=(FileLock&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~FileLock();

  // Waits for the lock, calling `on_wait` once if that takes over a second.
  // An exclusive lock creates the file. A shared one writes nothing, and holds
  // nothing if the file is missing.
  static absl::StatusOr<FileLock> Acquire(const std::filesystem::path& path,
                                          Mode mode,
                                          const std::function<void()>& on_wait);

 private:
  int fd_ = -1;
};

}  // namespace stemma
