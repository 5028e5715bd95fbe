#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "cli/arguments.h"
#include "cli/command.h"
#include "cli/json_text.h"
#include "cli/output.h"
#include "cli/terminal.h"
#include "versioning/service/service.h"

namespace stemma {

// A command's arguments, input, output and service.
class Context {
 public:
  // `input`, if set, stands in for standard input. The pointers must outlive
  // the context.
  Context(const std::string& command, Arguments arguments, Output* out,
          StorePool* pool, std::optional<std::string> input = {});

  Service& service() { return service_; }
  const Client& client() const { return client_; }
  const Arguments& arguments() const { return arguments_; }
  bool json() const { return arguments_.Has("--json"); }
  // Whether a person is reading the result, and whether it should have colour.
  bool on_terminal() const { return on_terminal_; }
  bool colour() const { return colour_; }
  ProgressBar& progress() { return progress_; }

  // Wipes the progress bar first.
  Output& out();
  void Note(std::string_view text);
  // Prints one of the two, as --json says, and a newline.
  void Print(std::string_view text, const JsonObject& object);
  // The same, but no newline is added to `lines`, which may be empty.
  void PrintLines(std::string_view lines, const JsonObject& object);

  // The bytes of a file, or of standard input for "-", which can be read once.
  absl::StatusOr<std::string> ReadInput(const std::string& path,
                                        int64_t limit = kMaxInputBytes);

 private:
  Arguments arguments_;
  Output* out_;
  bool on_terminal_;
  bool colour_;
  std::optional<std::string> input_;
  bool input_read_ = false;
  ProgressBar progress_;
  Client client_;
  Service service_;
};

}  // namespace stemma
