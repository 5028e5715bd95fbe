#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "cli/arguments.h"
#include "cli/json_text.h"
#include "cli/output.h"
#include "cli/terminal.h"
#include "versioning/history/store.h"
#include "versioning/text/input.h"
#include "versioning/text/progress.h"

namespace stemma {

// A store that is open for reading. A batch keeps one between its requests.
struct OpenStore {
  std::filesystem::path folder;
  std::unique_ptr<Store> store;
};

// The cores that this process may use.
int AvailableCores();

// All that one run of a command can reach.
class Context {
 public:
  // `input`, if set, stands in for standard input. The pointers must outlive
  // the context.
  Context(const std::string& command, Arguments arguments, Output* out,
          OpenStore* open, std::optional<std::string> input = {});

  const Arguments& arguments() const { return arguments_; }
  bool json() const { return arguments_.Has("--json"); }
  // Whether a person is reading the result, and whether it should have colour.
  bool on_terminal() const { return on_terminal_; }
  bool colour() const { return colour_; }
  ProgressBar& progress() { return progress_; }
  // The same bar, as the layer below takes it.
  Progress OnProgress() {
    return [this](double share) { progress_.Update(share); };
  }

  // Wipes the progress bar first.
  Output& out();
  void Note(std::string_view text);
  // Prints one of the two, as --json says, and a newline.
  void Print(std::string_view text, const JsonObject& object);
  // The same for text that is whole lines already, or none.
  void PrintLines(std::string_view lines, const JsonObject& object);

  // The bytes of a file, or of standard input for "-", which can be read once.
  absl::StatusOr<std::string> ReadInput(const std::string& path,
                                        int64_t limit = kMaxInputBytes);

  // The folder that --store, $STEMMA_STORE or the working directory points to.
  std::filesystem::path StorePath() const;
  StoreOptions Options() const;
  absl::StatusOr<Store*> ReadStore();
  // The same if `needed`, else an empty store that is in no folder.
  absl::StatusOr<Store*> ReadStoreIf(bool needed);
  // See Store::Update. Tracked pairs are updated in the same write if that is
  // quick, and otherwise by CatchUp.
  absl::Status Update(Access access,
                      absl::FunctionRef<absl::Status(Store&)> change);

  // See stemma::CollectGarbage. CatchUp then aligns the tracked pairs again.
  absl::Status CollectGarbage();

  // Once the result is out, finishes the updates of tracked pairs. By then the
  // versions are stored, so a failure or an interruption loses none.
  void CatchUp();

 private:
  Arguments arguments_;
  Output* out_;
  bool on_terminal_;
  bool colour_;
  OpenStore* open_;
  std::unique_ptr<Store> detached_;
  std::optional<std::string> input_;
  bool input_read_ = false;
  bool tracked_behind_ = false;
  ProgressBar progress_;
};

}  // namespace stemma
