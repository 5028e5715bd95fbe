#include "storage/files.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>

#include "core/base/status.h"

namespace stemma {

namespace fs = std::filesystem;

Descriptor::~Descriptor() {
  const int cause = errno;
  if (is_open()) close(fd_);
  errno = cause;
}

Descriptor Descriptor::Open(const fs::path& path, int flags) {
  return Descriptor(open(path.c_str(), flags | O_CLOEXEC, 0666));
}

bool WriteAll(int fd, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(fd, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(count);
  }
  return true;
}

bool SyncFolder(const fs::path& folder) {
  const Descriptor opened = Descriptor::Open(folder, O_RDONLY);
  return opened.is_open() && fsync(opened.get()) == 0;
}

bool RenameDurably(const fs::path& from, const fs::path& to) {
  return std::rename(from.c_str(), to.c_str()) == 0 &&
         SyncFolder(to.parent_path());
}

fs::path NearestExisting(const fs::path& path) {
  std::error_code error;
  fs::path existing = fs::absolute(path, error);
  while (!fs::exists(existing, error) && existing.has_relative_path()) {
    existing = existing.parent_path();
  }
  return existing;
}

bool IsWithin(const fs::path& folder, const fs::path& path) {
  const auto real = [](const fs::path& given) {
    std::error_code error;
    return (fs::weakly_canonical(fs::absolute(given, error), error) / "")
        .string();
  };
  return real(path).starts_with(real(folder));
}

absl::StatusOr<Descriptor> OpenScratch(const fs::path& folder) {
  Descriptor file = Descriptor::Open(folder, O_TMPFILE | O_RDWR);
  if (file.is_open()) return file;
  // Not every file system has nameless files.
  std::string name = folder / ".stemma-XXXXXX";
  file = Descriptor(mkostemp(name.data(), O_CLOEXEC));
  if (!file.is_open()) return CannotWrite(folder);
  unlink(name.c_str());
  return file;
}

bool NameFile(const fs::path& handle, const fs::path& path) {
  if (linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, path.c_str(),
             AT_SYMLINK_FOLLOW) == 0) {
    return true;
  }
  if (std::error_code error; !fs::copy_file(handle, path, error)) {
    errno = error.value();
    return false;
  }
  const Descriptor copy = Descriptor::Open(path, O_RDONLY);
  return copy.is_open() && fsync(copy.get()) == 0;
}

absl::Status CannotWrite(const fs::path& path) {
  return kUnavailable("cannot write to %s: %s", path.string(), ErrnoText());
}

}  // namespace stemma
