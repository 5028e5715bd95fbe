#include "cli/output.h"

#include <unistd.h>

#include <utility>

#include "core/base/status.h"
#include "storage/files.h"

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

bool Output::on_terminal() const { return paged_ || isatty(fd_) != 0; }

absl::Status Output::Flush() {
  if (fd_ < 0) return status_;
  if (pager_ != nullptr && !buffer_.empty()) {
    fd_ = std::exchange(pager_, nullptr)->Start();
    paged_ = true;
  }
  if (status_.ok() && !WriteAll(fd_, buffer_)) {
    status_ = kUnavailable("cannot write the output: %s", ErrnoText());
  }
  buffer_.clear();
  return status_;
}

}  // namespace stemma
