#pragma once

#include <chrono>
#include <filesystem>
#include <functional>

#include "absl/status/statusor.h"
#include "storage/files.h"

namespace stemma {

// An advisory lock on a file, held until destruction or the process's end.
class FileLock {
 public:
  enum class Mode { kShared, kExclusive };

  FileLock() = default;  // Holds nothing.

  // Waits for the lock, calling `on_wait` once if that takes over a second.
  // An exclusive lock creates the file. A shared one writes nothing, and holds
  // nothing if the file is missing.
  // Errors: DeadlineExceeded after `limit`; Unavailable.
  static absl::StatusOr<FileLock> Acquire(const std::filesystem::path& path,
                                          Mode mode,
                                          std::chrono::milliseconds limit,
                                          const std::function<void()>& on_wait);

 private:
  Descriptor file_;
};

}  // namespace stemma
