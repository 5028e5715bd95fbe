// Running another program and reading what it prints.
#pragma once

#include <sys/types.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "storage/files.h"

namespace stemma {

// A child process. Only its output is a pipe: its input and its error messages
// are files in memory. So neither side can wait for the other for ever, and a
// child that ends early raises no SIGPIPE here. Not thread-safe.
class Process {
 public:
  struct Launch {
    // The program, which is looked for on $PATH, and its arguments. No shell
    // reads them.
    std::vector<std::string> words;
    std::vector<std::string> environment;  // All of it, as "NAME=value".
    std::string_view input;
    // If set, its output is the input instead, and cannot be read here.
    Process* feeder = nullptr;
  };

  struct Exit {
    int status = 0;      // 128 plus the signal, if one ended it.
    std::string errors;  // The end of what it wrote to standard error.
  };

  // Errors: NotFound if there is no such program; InvalidArgument for a NUL in
  // a word; Unavailable.
  static absl::StatusOr<std::unique_ptr<Process>> Start(Launch launch);

  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  // Ends the child if it still runs, and waits for it.
  ~Process();

  // The output up to the next `delimiter`, which is dropped; or the next
  // `count` bytes. Nothing if the output ends first.
  std::optional<std::string> ReadUntil(char delimiter);
  std::optional<std::string> Read(size_t count);
  std::string ReadRest();

  // Discards the rest of the output, and waits for the child. Call it once.
  // Errors: Unavailable if the output could not be read, or if this process
  // ignores SIGCHLD, which loses the exit status.
  absl::StatusOr<Exit> Wait();

 private:
  Process() = default;

  // Each gives 0 or false at the end of the output.
  size_t ReadSome(char* bytes, size_t count);
  bool Refill();

  std::string program_;
  pid_t id_ = 0;  // 0 once the child is gone.
  Descriptor output_;
  Descriptor errors_;
  std::string buffer_;
  std::string_view unread_;  // Part of `buffer_`.
  absl::Status read_status_;
};

}  // namespace stemma
