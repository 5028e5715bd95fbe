// Reading files.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/grammar/byte_source.h"
#include "core/grammar/read.h"
#include "storage/files.h"

namespace stemma {

// The most that is read from one file.
inline constexpr int64_t kMaxInputBytes = int64_t{2} << 30;
// The same for a script, a request or an unpacked trace, which take several
// times their size once parsed; and for a table of costs.
inline constexpr int64_t kMaxScriptBytes = int64_t{512} << 20;
inline constexpr int64_t kMaxTableBytes = int64_t{64} << 20;

// ResourceExhausted, naming `name`, if `bytes` is over `limit`.
absl::Status CheckInputSize(std::string_view name, int64_t bytes,
                            int64_t limit = kMaxInputBytes);

// Passes a file on in short pieces. Errors: as for ReadFile, or the sink's.
absl::Status StreamFile(const std::string& path, TextSink sink,
                        int64_t limit = kMaxInputBytes);

// Errors, naming the file: NotFound; InvalidArgument for a folder;
// ResourceExhausted beyond `limit`; Unavailable.
absl::StatusOr<std::string> ReadFile(const std::string& path,
                                     int64_t limit = kMaxInputBytes);
absl::StatusOr<std::string> ReadDescriptor(int fd, std::string_view name,
                                           int64_t limit = kMaxInputBytes);

// A regular file, as long as it was when it was opened.
// Errors: as for ReadFile; Unavailable if it has shrunk since.
class FileSource : public ByteSource {
 public:
  static absl::StatusOr<FileSource> Open(const std::string& path);

  int64_t size() const override { return size_ - skipped_; }
  absl::StatusOr<std::string_view> Read(int64_t begin, int64_t end) override;

  // From now on, positions count from this byte of the file.
  void StartAt(int64_t offset) { skipped_ = offset; }
  // Whether the file may have been written to since it was opened.
  bool Changed() const;

 private:
  std::string path_;
  Descriptor file_;
  int64_t size_ = 0;
  int64_t change_nanos_ = 0;
  int64_t skipped_ = 0;
  std::string buffer_;
  int64_t buffer_start_ = 0;
};

// Unpacks `bytes` if they are gzipped, and otherwise returns them.
// Errors: InvalidArgument for a damaged stream; ResourceExhausted.
absl::StatusOr<std::string> Gunzip(std::string bytes,
                                   int64_t limit = kMaxInputBytes);

}  // namespace stemma
