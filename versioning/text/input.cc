#include "versioning/text/input.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "storage/files.h"

namespace stemma {
namespace {

using Buffer = std::array<char, size_t{1} << 16>;

absl::StatusOr<Descriptor> OpenInput(const std::string& path) {
  if (path.find('\0') != std::string::npos) {
    return kInvalid("a file name holds a NUL");
  }
  Descriptor file = Descriptor::Open(path, O_RDONLY);
  if (file.is_open()) return file;
  return (errno == ENOENT ? kNotFound : kUnavailable)("cannot read %s: %s",
                                                      path, ErrnoText());
}

// What the file says of its size, which is 0 for a pipe.
absl::StatusOr<int64_t> ClaimedSize(int fd, std::string_view name,
                                    int64_t limit) {
  struct stat info {};
  if (fstat(fd, &info) != 0) return 0;
  if (S_ISDIR(info.st_mode)) {
    return kInvalid("%s is a folder, not a file", name);
  }
  RETURN_IF_ERROR(CheckInputSize(name, info.st_size, limit));
  return info.st_size;
}

absl::Status StreamDescriptor(int fd, std::string_view name, int64_t limit,
                              TextSink sink) {
  Buffer buffer;
  for (int64_t total = 0;;) {
    const ssize_t count = read(fd, buffer.data(), buffer.size());
    if (count == 0) return absl::OkStatus();
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return kUnavailable("cannot read %s: %s", name, ErrnoText());
    RETURN_IF_ERROR(CheckInputSize(name, total += count, limit));
    RETURN_IF_ERROR(sink({buffer.data(), static_cast<size_t>(count)}));
  }
}

int64_t ChangeNanos(int fd) {
  struct stat info {};
  fstat(fd, &info);
  return info.st_ctim.tv_sec * 1'000'000'000 + info.st_ctim.tv_nsec;
}

}  // namespace

absl::Status CheckInputSize(std::string_view name, int64_t bytes,
                            int64_t limit) {
  if (bytes <= limit) return absl::OkStatus();
  return kTooLarge("%s is larger than the limit of %d bytes", name, limit);
}

absl::Status StreamFile(const std::string& path, TextSink sink, int64_t limit) {
  ASSIGN_OR_RETURN(const Descriptor file, OpenInput(path));
  RETURN_IF_ERROR(ClaimedSize(file.get(), path, limit).status());
  return StreamDescriptor(file.get(), path, limit, sink);
}

absl::StatusOr<std::string> ReadFile(const std::string& path, int64_t limit) {
  ASSIGN_OR_RETURN(const Descriptor file, OpenInput(path));
  return ReadDescriptor(file.get(), path, limit);
}

absl::StatusOr<std::string> ReadDescriptor(int fd, std::string_view name,
                                           int64_t limit) {
  ASSIGN_OR_RETURN(const int64_t size, ClaimedSize(fd, name, limit));
  std::string bytes;
  bytes.reserve(size);
  RETURN_IF_ERROR(
      StreamDescriptor(fd, name, limit, [&](std::string_view piece) {
        bytes += piece;
        return absl::OkStatus();
      }));
  return bytes;
}

absl::StatusOr<FileSource> FileSource::Open(const std::string& path) {
  FileSource source;
  source.path_ = path;
  ASSIGN_OR_RETURN(source.file_, OpenInput(path));
  source.change_nanos_ = ChangeNanos(source.file_.get());
  ASSIGN_OR_RETURN(source.size_,
                   ClaimedSize(source.file_.get(), path, kMaxInputBytes));
  return source;
}

absl::StatusOr<std::string_view> FileSource::Read(int64_t begin, int64_t end) {
  constexpr int64_t kLeastBytes = 4096;
  begin += skipped_;
  end += skipped_;
  if (begin < buffer_start_ || end > buffer_start_ + std::ssize(buffer_)) {
    buffer_start_ = begin;
    buffer_.resize(std::min(size_, std::max(end, begin + kLeastBytes)) - begin);
    for (int64_t done = 0; done < std::ssize(buffer_);) {
      const ssize_t count = pread(file_.get(), buffer_.data() + done,
                                  buffer_.size() - done, begin + done);
      if (count < 0 && errno == EINTR) continue;
      if (count <= 0) {
        buffer_.clear();
        return kUnavailable("cannot read %s: %s", path_,
                            count < 0 ? ErrnoText() : "it shrank meanwhile");
      }
      done += count;
    }
  }
  return std::string_view(buffer_).substr(begin - buffer_start_, end - begin);
}

bool FileSource::Changed() const {
  return ChangeNanos(file_.get()) != change_nanos_;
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
    const int64_t count = std::ssize(buffer) - stream.avail_out;
    RETURN_IF_ERROR(CheckInputSize("the unpacked content",
                                   std::ssize(unpacked) + count, limit));
    unpacked.append(buffer.data(), count);
    if (result != Z_STREAM_END) continue;
    // Tapes and block devices pad a file with zeros, which gzip ignores.
    const size_t end = bytes.size() - stream.avail_in;
    if (bytes.find_first_not_of('\0', end) == std::string::npos) {
      return unpacked;
    }
    inflateReset(&stream);  // A gzip file may hold several members.
  }
}

}  // namespace stemma
