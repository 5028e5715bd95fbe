#include "cli/output.h"

#include <unistd.h>

#include <cerrno>

#include "core/base/status.h"

namespace stemma {

void Output::Write(std::string_view text) {
  constexpr size_t kBufferBytes = size_t{1} << 16;
  if (!status_.ok()) return;
  if (fd_ < 0 && buffer_.size() + text.size() > kMaxCapturedBytes) {
    status_ = kTooLarge("the result is over the limit of %d bytes for JSON",
                        kMaxCapturedBytes);
    return;
  }
  buffer_ += text;
  if (fd_ >= 0 && buffer_.size() >= kBufferBytes) Flush().IgnoreError();
}

absl::Status Output::Flush() {
  if (fd_ < 0) return status_;
  for (std::string_view rest = buffer_; !rest.empty() && status_.ok();) {
    const ssize_t count = write(fd_, rest.data(), rest.size());
    if (count >= 0) {
      rest.remove_prefix(count);
    } else if (errno != EINTR) {
      status_ = kUnavailable("cannot write the output: %s", ErrnoText());
    }
  }
  buffer_.clear();
  return status_;
}

}  // namespace stemma
