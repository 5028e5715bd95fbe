#include "cli/context.h"

#include <sched.h>
#include <unistd.h>

#include <cstdlib>
#include <utility>

#include "core/base/status.h"
#include "versioning/compare/tracking.h"
#include "versioning/upkeep/upkeep.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

absl::Status HintAtCreating(absl::Status status) {
  if (!absl::IsNotFound(status)) return status;
  return WithHint(
      std::move(status),
      "`stemma commit FILE` creates one; --store DIR names another");
}

bool WantsColour(const Arguments& arguments, bool on_terminal) {
  const std::string when = arguments.Find("--color").value_or("auto");
  if (when != "auto") return when == "always";
  const char* refused = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  return on_terminal && (refused == nullptr || *refused == '\0') &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

}  // namespace

int AvailableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                         : 1;
}

Context::Context(const std::string& command, Arguments arguments, Output* out,
                 OpenStore* open, std::optional<std::string> input)
    : arguments_(std::move(arguments)),
      out_(out),
      on_terminal_(!json() && out->on_terminal()),
      colour_(!json() && WantsColour(arguments_, on_terminal_)),
      open_(open),
      input_(std::move(input)),
      progress_(command) {}

Output& Context::out() {
  progress_.Clear();
  return *out_;
}

void Context::Note(std::string_view text) {
  progress_.Clear();
  PrintNote(text);
}

void Context::Print(std::string_view text, const JsonObject& object) {
  PrintLines(std::string(text) + "\n", object);
}

void Context::PrintLines(std::string_view lines, const JsonObject& object) {
  if (json()) {
    out().WriteLine(object.str());
  } else {
    out().Write(lines);
  }
}

absl::StatusOr<std::string> Context::ReadInput(const std::string& path,
                                               int64_t limit) {
  if (path != "-") return ReadFile(path, limit);
  if (std::exchange(input_read_, true)) {
    return kInvalid("standard input can be read only once");
  }
  if (input_) return *std::move(input_);
  return ReadDescriptor(STDIN_FILENO, "standard input", limit);
}

fs::path Context::StorePath() const {
  if (const std::string given = arguments_.Get("--store"); !given.empty()) {
    return given;
  }
  if (const char* set = std::getenv("STEMMA_STORE");
      set != nullptr && *set != '\0') {
    return set;
  }
  std::error_code error;
  for (fs::path folder = fs::current_path(error); !folder.empty();
       folder = folder.parent_path()) {
    if (fs::is_directory(folder / ".stemma", error)) return folder / ".stemma";
    if (folder == folder.root_path()) break;
  }
  return ".stemma";
}

StoreOptions Context::Options() const {
  StoreOptions options{StorePath(), PrintNote};
  if (const auto wait = arguments_.Seconds("--wait").value_or(std::nullopt)) {
    options.wait = std::chrono::ceil<std::chrono::milliseconds>(*wait);
  }
  return options;
}

absl::StatusOr<Store*> Context::ReadStore() {
  const StoreOptions options = Options();
  if (open_->store == nullptr || open_->folder != options.folder ||
      !open_->store->Recycle()) {
    open_->store.reset();
    absl::StatusOr<std::unique_ptr<Store>> store = Store::Read(options);
    RETURN_IF_ERROR(HintAtCreating(store.status()));
    *open_ = {options.folder, *std::move(store)};
  }
  return open_->store.get();
}

absl::StatusOr<Store*> Context::ReadStoreIf(bool needed) {
  if (needed) return ReadStore();
  ASSIGN_OR_RETURN(detached_, Store::Detached());
  return detached_.get();
}

absl::Status Context::Update(Access access,
                             absl::FunctionRef<absl::Status(Store&)> change) {
  bool opened = false;
  absl::Status status = Store::Update(Options(), access, [&](Store& store) {
    opened = true;
    absl::Status changed = change(store);
    progress_.Clear();
    if (changed.ok()) {
      constexpr std::chrono::milliseconds kQuick(250);
      tracked_behind_ = !RefreshTracked(
          store,
          {.threads = AvailableCores(),
           .deadline = std::chrono::steady_clock::now() + kQuick},
          PrintNote);
    }
    return changed;
  });
  return opened ? status : HintAtCreating(status);
}

absl::Status Context::CollectGarbage() {
  // An open store would keep the old files on the disk.
  open_->store.reset();
  RETURN_IF_ERROR(
      HintAtCreating(stemma::CollectGarbage(Options(), OnProgress())));
  tracked_behind_ = true;
  return absl::OkStatus();
}

void Context::CatchUp() {
  if (!std::exchange(tracked_behind_, false)) return;
  out().Flush().IgnoreError();
  const absl::Status status =
      Store::Update(Options(), Access::kWrite, [&](Store& store) {
        RefreshTracked(store,
                       {.threads = AvailableCores(), .progress = OnProgress()},
                       PrintNote);
        return absl::OkStatus();
      });
  if (!status.ok()) {
    Note(absl::StrFormat("the tracked pairs could not be updated: %s",
                         status.message()));
  }
}

}  // namespace stemma
