// Preloaded into the program under test: ends it, as a crash would, just before
// its STEMMA_CRASH_AT-th call that changes a file or makes one durable.
#include <sys/syscall.h>

#include <atomic>
#include <cstdlib>

// <unistd.h> would also declare the functions below, with other attributes.
extern "C" long syscall(long number, ...) noexcept;

namespace {

template <typename... Args>
int Step(long call, Args... args) {
  constexpr int kCrashed = 99;
  constexpr int kNever = -1;
  static const char* const kSetting = std::getenv("STEMMA_CRASH_AT");
  static std::atomic<long> left =
      kSetting == nullptr ? kNever : std::strtol(kSetting, nullptr, 10);
  if (--left == 0) std::_Exit(kCrashed);
  return static_cast<int>(syscall(call, args...));
}

constexpr int kWorkingFolder = -100;  // AT_FDCWD

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the C library's names.
extern "C" {
int mkdir(const char* path, unsigned mode) {
  return Step(SYS_mkdirat, kWorkingFolder, path, mode);
}
int unlink(const char* path) {
  return Step(SYS_unlinkat, kWorkingFolder, path, 0);
}
int fsync(int fd) { return Step(SYS_fsync, fd); }
int fdatasync(int fd) { return Step(SYS_fdatasync, fd); }
long write(int fd, const void* bytes, size_t count) {
  return Step(SYS_write, fd, bytes, count);
}
int rename(const char* from, const char* to) {
  return Step(SYS_renameat2, kWorkingFolder, from, kWorkingFolder, to, 0);
}
}
// NOLINTEND(readability-identifier-naming)
