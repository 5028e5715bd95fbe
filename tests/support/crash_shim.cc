// Preloaded into the program under test: ends it, as a crash would, just before
// its STEMMA_CRASH_AT-th call that changes a file or makes one durable. Or
// fills the disk at its STEMMA_FULL_AT-th write to a file, and says so.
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

}  // namespace

// Each takes the place of the C library's function of its assembler name.
int MakeFolder(const char* path, unsigned mode) asm("mkdir");
int Unlink(const char* path) asm("unlink");
int Sync(int fd) asm("fsync");
int SyncData(int fd) asm("fdatasync");
long Write(int fd, const void* bytes, size_t count) asm("write");
int Rename(const char* from, const char* to) asm("rename");

int MakeFolder(const char* path, unsigned mode) {
  return Step(SYS_mkdirat, AT_FDCWD, path, mode);
}
int Unlink(const char* path) { return Step(SYS_unlinkat, AT_FDCWD, path, 0); }
int Sync(int fd) { return Step(SYS_fsync, fd); }
int SyncData(int fd) { return Step(SYS_fdatasync, fd); }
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
