#include "versioning/input.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"

namespace stemma {
namespace {

using Buffer = std::array<char, size_t{1} << 16>;

absl::Status OverLimit(std::string_view name, int64_t limit) {
  return kTooLarge("%s is larger than the limit of %d bytes", name, limit);
}

}  // namespace

absl::StatusOr<std::string> ReadFile(const std::string& path, int64_t limit) {
  if (path.find('\0') != std::string::npos) {
    return kInvalid("a file name holds a NUL");
  }
  const int fd = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (fd < 0) {
    return (errno == ENOENT ? kNotFound : kUnavailable)("cannot read %s: %s",
                                                        path, ErrnoText());
  }
  const absl::Cleanup closer = [fd] { close(fd); };
  return ReadDescriptor(fd, path, limit);
}

absl::StatusOr<std::string> ReadDescriptor(int fd, std::string_view name,
                                           int64_t limit) {
  std::string bytes;
  if (struct stat info{}; fstat(fd, &info) == 0) {
    if (S_ISDIR(info.st_mode)) {
      return kInvalid("%s is a folder, not a file", name);
    }
    if (info.st_size > limit) return OverLimit(name, limit);
    bytes.reserve(info.st_size);
  }
  Buffer buffer;
  while (true) {
    const ssize_t count = read(fd, buffer.data(), buffer.size());
    if (count == 0) return bytes;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return kUnavailable("cannot read %s: %s", name, ErrnoText());
    if (std::ssize(bytes) + count > limit) return OverLimit(name, limit);
    bytes.append(buffer.data(), count);
  }
}

absl::StatusOr<std::string> Gunzip(std::string bytes, int64_t limit) {
  if (!bytes.starts_with("\x1f\x8b")) return bytes;
  constexpr int kGzipWindow = MAX_WBITS + 16;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) {
    return kInternal("zlib did not start");
  }
  const absl::Cleanup closer = [&] { inflateEnd(&stream); };
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string unpacked;
  Buffer buffer;
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = static_cast<uInt>(buffer.size());
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END) {
      return kInvalid("the gzip stream is damaged or cut short");
    }
    unpacked.append(buffer.data(), buffer.size() - stream.avail_out);
    if (std::ssize(unpacked) > limit) {
      return OverLimit("the unpacked content", limit);
    }
    if (result != Z_STREAM_END) continue;
    if (stream.avail_in == 0) return unpacked;
    inflateReset(&stream);  // A gzip file may hold several members.
  }
}

}  // namespace stemma
