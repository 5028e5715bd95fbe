// The few things that the store does with files itself. A function that returns
// false leaves the cause in errno.
#pragma once

#include <filesystem>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"

namespace stemma {

// An open file, which is closed on destruction.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  // `flags` are those of open(2).
  static Descriptor Open(const std::filesystem::path& path, int flags);

  int get() const { return fd_; }
  bool is_open() const { return fd_ >= 0; }

 private:
  int fd_;
};

bool WriteAll(int fd, std::string_view bytes);

// Makes a folder's entries durable.
bool SyncFolder(const std::filesystem::path& folder);

// Renames, and makes the new name durable.
bool RenameDurably(const std::filesystem::path& from,
                   const std::filesystem::path& to);

// `path`, or the nearest folder above it that exists.
std::filesystem::path NearestExisting(const std::filesystem::path& path);

// Whether `path` is `folder` or lies under it, once links are followed.
bool IsWithin(const std::filesystem::path& folder,
              const std::filesystem::path& path);

// A file in `folder` that has no name, and so leaves nothing behind.
absl::StatusOr<Descriptor> OpenScratch(const std::filesystem::path& folder);

// Gives the name `path` to a synced file that was opened with O_TMPFILE, and is
// known as `handle` under /proc. Where there are no hard links, it is copied.
bool NameFile(const std::filesystem::path& handle,
              const std::filesystem::path& path);

// Unavailable, with the system's words for errno.
absl::Status CannotWrite(const std::filesystem::path& path);

}  // namespace stemma
