#include "storage/file_lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <future>
#include <thread>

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

// Polling would lose its place in the kernel's queue, so a thread blocks on the
// lock. It has its own descriptor, so if the caller has given up by then,
// closing that releases the lock.
std::future<int> LockInBackground(const Descriptor& file, int operation) {
  std::packaged_task<int(Descriptor)> task(
      [operation](Descriptor copy) { return Lock(copy.get(), operation); });
  std::future<int> locked = task.get_future();
  std::thread(std::move(task),
              Descriptor(fcntl(file.get(), F_DUPFD_CLOEXEC, 0)))
      .detach();
  return locked;
}

}  // namespace

absl::StatusOr<FileLock> FileLock::Acquire(
    const std::filesystem::path& path, Mode mode,
    std::chrono::milliseconds limit, const std::function<void()>& on_wait) {
  constexpr std::chrono::milliseconds kQuiet(1000);
  const bool shared = mode == Mode::kShared;
  FileLock lock;
  lock.file_ = Descriptor::Open(path, shared ? O_RDONLY : O_RDWR | O_CREAT);
  if (!lock.file_.is_open()) {
    if (!shared) return CannotWrite(path.parent_path());
    if (errno == ENOENT) return lock;
    return kUnavailable("cannot open %s: %s", path.string(), ErrnoText());
  }
  const int operation = shared ? LOCK_SH : LOCK_EX;
  int error = Lock(lock.file_.get(), operation | LOCK_NB);
  if (error == EWOULDBLOCK && limit.count() > 0) {
    std::future<int> locked = LockInBackground(lock.file_, operation);
    const auto within = [&](std::chrono::milliseconds time) {
      return locked.wait_for(time) == std::future_status::ready;
    };
    if (!within(std::min(limit, kQuiet)) && limit > kQuiet) on_wait();
    if (within(limit - kQuiet)) error = locked.get();
  }
  if (error == 0) return lock;
  if (error == EWOULDBLOCK) {
    return absl::DeadlineExceededError(
        absl::StrFormat("the store is busy: another process held it for %g s",
                        static_cast<double>(limit.count()) / 1000));
  }
  errno = error;
  return kUnavailable("cannot lock %s: %s", path.string(), ErrnoText());
}

}  // namespace stemma
