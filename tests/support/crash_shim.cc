// Preloaded into the program under test: ends it, as a crash would, just before
// its STEMMA_CRASH_AT-th call that changes a file or makes one durable. Or
// fills the disk at its STEMMA_FULL_AT-th write to a file, and says so. Or
// fails its STEMMA_SYNC_FAILS_AT-th sync, and says so. With STEMMA_NO_LINKS,
// there are no hard links, as on exFAT.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <string_view>

namespace {

// The faults are not for the programs that it starts, such as git.
[[gnu::constructor]] void SpareChildren() { unsetenv("LD_PRELOAD"); }

long StepsOf(const char* variable) {
  const char* setting = std::getenv(variable);
  return setting == nullptr ? LONG_MAX : std::strtol(setting, nullptr, 10);
}

bool DiskIsFull() {
  constexpr std::string_view kNotice = "(disk full)\n";
  static std::atomic<long> left = StepsOf("STEMMA_FULL_AT");
  const long now = --left;
  if (now == 0) {
    syscall(SYS_write, STDERR_FILENO, kNotice.data(), kNotice.size());
  }
  return now <= 0;
}

template <typename... Args>
int Step(long call, Args... args) {
  constexpr int kCrashed = 99;
  static std::atomic<long> left = StepsOf("STEMMA_CRASH_AT");
  if (--left == 0) std::_Exit(kCrashed);
  return static_cast<int>(syscall(call, args...));
}

int SyncStep(long call, int fd) {
  constexpr std::string_view kNotice = "(sync failed)\n";
  static std::atomic<long> left = StepsOf("STEMMA_SYNC_FAILS_AT");
  if (--left != 0) return Step(call, fd);
  syscall(SYS_write, STDERR_FILENO, kNotice.data(), kNotice.size());
  errno = EIO;
  return -1;
}

}  // namespace

// Each takes the place of the C library's function of its assembler name.
int MakeFolder(const char* path, unsigned mode) asm("mkdir");
int Unlink(const char* path) asm("unlink");
int Sync(int fd) asm("fsync");
int SyncData(int fd) asm("fdatasync");
long Write(int fd, const void* bytes, size_t count) asm("write");
int Rename(const char* from, const char* to) asm("rename");
int Link(const char* from, const char* to) asm("link");
int LinkAt(int from_folder, const char* from, int to_folder, const char* to,
           int flags) asm("linkat");

int MakeFolder(const char* path, unsigned mode) {
  return Step(SYS_mkdirat, AT_FDCWD, path, mode);
}
int Unlink(const char* path) { return Step(SYS_unlinkat, AT_FDCWD, path, 0); }
int Sync(int fd) { return SyncStep(SYS_fsync, fd); }
int SyncData(int fd) { return SyncStep(SYS_fdatasync, fd); }
long Write(int fd, const void* bytes, size_t count) {
  // A sanitizer writes to pipes of its own.
  if (fd > STDERR_FILENO && lseek(fd, 0, SEEK_CUR) >= 0 && DiskIsFull()) {
    errno = ENOSPC;
    return -1;
  }
  return Step(SYS_write, fd, bytes, count);
}
int Rename(const char* from, const char* to) {
  return Step(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, 0);
}
int Link(const char* from, const char* to) {
  return LinkAt(AT_FDCWD, from, AT_FDCWD, to, 0);
}
int LinkAt(int from_folder, const char* from, int to_folder, const char* to,
           int flags) {
  if (std::getenv("STEMMA_NO_LINKS") == nullptr) {
    return Step(SYS_linkat, from_folder, from, to_folder, to, flags);
  }
  errno = EPERM;
  return -1;
}
