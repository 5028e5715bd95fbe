#include "versioning/exchange/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>

#include "core/base/status.h"

namespace stemma {
namespace {

// Takes over `fd`, and moves it off the numbers of the standard streams, which
// are free if this process was started without them.
Descriptor AboveStandardStreams(int fd) {
  Descriptor owned(fd);
  if (fd < 0 || fd > STDERR_FILENO) return owned;
  return Descriptor(fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
}

// Not open if it could not be made.
Descriptor MemoryFile(std::string_view bytes) {
  Descriptor file = AboveStandardStreams(memfd_create("stream", MFD_CLOEXEC));
  for (off_t at = 0; file.is_open() && at < std::ssize(bytes);) {
    const ssize_t count =
        pwrite(file.get(), bytes.data() + at, bytes.size() - at, at);
    if (count < 0) return Descriptor();
    at += count;
  }
  return file;
}

std::string EndOfFile(const Descriptor& file) {
  constexpr off_t kKeptBytes = 4096;
  struct stat info {};
  if (fstat(file.get(), &info) != 0) return "";
  std::string bytes(std::min(info.st_size, kKeptBytes), '\0');
  const ssize_t count = pread(file.get(), bytes.data(), bytes.size(),
                              info.st_size - std::ssize(bytes));
  bytes.resize(std::max<ssize_t>(count, 0));
  return bytes;
}

std::vector<char*> NullEndedPointers(std::vector<std::string>& strings) {
  std::vector<char*> pointers(strings.size() + 1);
  std::transform(strings.begin(), strings.end(), pointers.begin(),
                 [](std::string& text) { return text.data(); });
  return pointers;
}

// Returns 0, or an error number.
int Spawn(Process::Launch& launch, const std::array<int, 3>& streams,
          pid_t& id) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int target = 0; target < std::ssize(streams); ++target) {
    posix_spawn_file_actions_adddup2(&actions, streams[target], target);
  }
  // These two stop the child, whatever this process does with them.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigaddset(&signals, SIGPIPE);
  sigaddset(&signals, SIGTERM);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  const int error =
      posix_spawnp(&id, launch.words[0].c_str(), &actions, &attributes,
                   NullEndedPointers(launch.words).data(),
                   NullEndedPointers(launch.environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

bool Reap(pid_t id, int& status) {
  while (waitpid(id, &status, 0) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Process>> Process::Start(Launch launch) {
  const std::string program = launch.words[0];
  for (const std::string& word : launch.words) {
    if (word.find('\0') != std::string::npos) {
      return kInvalid("an argument for %s holds a NUL", program);
    }
  }
  const auto failure = [&](const ErrorKind& kind) {
    return kind("cannot run %s: %s", program, ErrnoText());
  };
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return failure(kUnavailable);
  std::unique_ptr<Process> process(new Process);
  process->program_ = program;
  process->output_ = AboveStandardStreams(ends[0]);
  const Descriptor output = AboveStandardStreams(ends[1]);
  process->errors_ = MemoryFile("");
  const Descriptor input = launch.feeder == nullptr
                               ? MemoryFile(launch.input)
                               : std::move(launch.feeder->output_);
  if (!process->output_.is_open() || !output.is_open() ||
      !process->errors_.is_open() || !input.is_open()) {
    return failure(kUnavailable);
  }
  // A larger pipe, where it is allowed, lets the child work further ahead.
  constexpr int kPipeBytes = 1 << 20;
  fcntl(output.get(), F_SETPIPE_SZ, kPipeBytes);
  pid_t id = 0;
  const int error =
      Spawn(launch, {input.get(), output.get(), process->errors_.get()}, id);
  if (error != 0) {
    errno = error;
    return failure(error == ENOENT ? kNotFound : kUnavailable);
  }
  process->id_ = id;
  return process;
}

Process::~Process() {
  if (id_ == 0) return;
  output_ = Descriptor();
  int status = 0;
  if (waitpid(id_, &status, WNOHANG) != 0) return;
  kill(id_, SIGTERM);
  Reap(id_, status);
}

size_t Process::ReadSome(char* bytes, size_t count) {
  while (output_.is_open()) {
    const ssize_t got = read(output_.get(), bytes, count);
    if (got > 0) return got;
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) {
      read_status_ =
          kUnavailable("cannot read from %s: %s", program_, ErrnoText());
    }
    output_ = Descriptor();
  }
  return 0;
}

bool Process::Refill() {
  constexpr size_t kBufferBytes = size_t{16} << 10;
  buffer_.resize(kBufferBytes);
  unread_ = {buffer_.data(), ReadSome(buffer_.data(), buffer_.size())};
  return !unread_.empty();
}

std::optional<std::string> Process::ReadUntil(char delimiter) {
  std::string text;
  do {
    const size_t end = unread_.find(delimiter);
    text += unread_.substr(0, end);
    if (end != std::string_view::npos) {
      unread_.remove_prefix(end + 1);
      return text;
    }
  } while (Refill());
  return std::nullopt;
}

std::optional<std::string> Process::Read(size_t count) {
  std::string bytes(count, '\0');
  size_t filled = unread_.copy(bytes.data(), count);
  unread_.remove_prefix(filled);
  while (filled < count) {
    const size_t got = ReadSome(bytes.data() + filled, count - filled);
    if (got == 0) return std::nullopt;
    filled += got;
  }
  return bytes;
}

std::string Process::ReadRest() {
  std::string text(unread_);
  while (Refill()) text += unread_;
  return text;
}

absl::StatusOr<Process::Exit> Process::Wait() {
  while (Refill()) {
  }
  int status = 0;
  if (id_ == 0 || !Reap(std::exchange(id_, 0), status)) {
    return kUnavailable("cannot learn how %s ended: %s", program_, ErrnoText());
  }
  RETURN_IF_ERROR(read_status_);
  return Exit{WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
              EndOfFile(errors_)};
}

}  // namespace stemma
