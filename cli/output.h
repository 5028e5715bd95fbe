#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "cli/pager.h"

namespace stemma {

// Where a command's result goes: a file descriptor, or memory. The first error
// is kept until Flush, so only a long output needs to check as it goes.
class Output {
 public:
  static constexpr size_t kMaxCapturedBytes = size_t{256} << 20;

  Output() = default;  // Captures.
  explicit Output(int fd) : fd_(fd) {}

  bool on_terminal() const;
  // From the first flush on, the output goes to `pager`, which must outlive it.
  void UsePager(Pager* pager) { pager_ = pager; }

  void Write(std::string_view text);
  void WriteLine(std::string_view text) {
    Write(text);
    Write("\n");
  }
  // Writes, then returns the status. Fits a TextSink.
  absl::Status operator()(std::string_view text) {
    Write(text);
    return status_;
  }

  // Errors: Unavailable if a write failed; ResourceExhausted if too much was
  // captured.
  absl::Status Flush();

  const std::string& captured() const { return buffer_; }

 private:
  int fd_ = -1;
  Pager* pager_ = nullptr;  // Until it is started.
  bool paged_ = false;
  std::string buffer_;
  absl::Status status_;
};

}  // namespace stemma
