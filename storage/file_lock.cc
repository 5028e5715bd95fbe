#include "storage/file_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <future>

#include "core/base/status.h"

namespace stemma {
namespace {

// Returns 0 or an errno.
int Lock(int fd, int operation) {
  while (flock(fd, operation) != 0) {
    if (errno != EINTR) return errno;
  }
  return 0;
}

}  // namespace

FileLock::~FileLock() {
  if (fd_ >= 0) close(fd_);
}

absl::StatusOr<FileLock> FileLock::Acquire(
    const std::filesystem::path& path, Mode mode,
    const std::function<void()>& on_wait) {
  const bool shared = mode == Mode::kShared;
  FileLock lock;
  lock.fd_ = open(path.c_str(),
                  O_CLOEXEC | (shared ? O_RDONLY : O_RDWR | O_CREAT), 0666);
  if (lock.fd_ < 0) {
    if (shared && errno == ENOENT) return lock;
    return kUnavailable("cannot open %s: %s", path.string(), ErrnoText());
  }
  const int operation = shared ? LOCK_SH : LOCK_EX;
  int error = Lock(lock.fd_, operation | LOCK_NB);
  if (error == EWOULDBLOCK) {
    // Polling would lose its place in the kernel's queue.
    std::future<int> locked =
        std::async(std::launch::async, Lock, lock.fd_, operation);
    if (locked.wait_for(std::chrono::seconds(1)) ==
            std::future_status::timeout &&
        on_wait) {
      on_wait();
    }
    error = locked.get();
  }
  if (error == 0) return lock;
  errno = error;
  return kUnavailable("cannot lock %s: %s", path.string(), ErrnoText());
}

}  // namespace stemma
