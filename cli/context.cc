#include "cli/context.h"

#include <sched.h>
#include <unistd.h>

#include <cstdlib>
#include <utility>

#include "storage/local_store.h"

namespace stemma {
namespace {

namespace fs = std::filesystem;

// The folder that --store, $STEMMA_STORE or the working directory points to.
fs::path FindStore(const Arguments& arguments, const fs::path& here) {
  if (const std::string given = arguments.Get("--store"); !given.empty()) {
    return given;
  }
  if (const char* set = std::getenv("STEMMA_STORE");
      set != nullptr && *set != '\0') {
    return set;
  }
  std::error_code error;
  for (fs::path folder = here; !folder.empty(); folder = folder.parent_path()) {
    if (fs::is_directory(folder / ".stemma", error)) return folder / ".stemma";
    if (folder == folder.root_path()) break;
  }
  return ".stemma";
}

// The folder that holds the store, if that is a .stemma in or above `here`.
// Otherwise it is `here`.
fs::path FindWorkingFolder(const fs::path& store, const fs::path& here) {
  const fs::path full = (here / store).lexically_normal();
  if (full.filename() != ".stemma") return here;
  const fs::path down = here.lexically_relative(full.parent_path());
  return down.empty() || *down.begin() == ".." ? here : full.parent_path();
}

// The cores that this process may use.
int AvailableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                         : 1;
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

Context::Context(const std::string& command, Arguments arguments, Output* out,
                 StorePool* pool, std::optional<std::string> input)
    : arguments_(std::move(arguments)),
      out_(out),
      on_terminal_(!json() && out->on_terminal()),
      colour_(!json() && WantsColour(arguments_, on_terminal_)),
      input_(std::move(input)),
      progress_(command),
      service_(&client_, pool) {
  std::error_code error;
  const fs::path here = fs::current_path(error);
  const fs::path store = FindStore(arguments_, here);
  const Notify notify = [this](std::string_view text) { Note(text); };
  // RunCommand refuses a bad --wait.
  const auto wait =
      std::chrono::ceil<std::chrono::milliseconds>(arguments_.Seconds("--wait")
                                                       .value_or(std::nullopt)
                                                       .value_or(kDefaultWait));
  client_ = {{LocalDatabase(store, notify, wait)},
             notify,
             [this](double share) { progress_.Update(share); },
             AvailableCores(),
             FindWorkingFolder(store, here),
             store,
             [this](const std::string& path) { return ReadInput(path); }};
  client_.store.current_folder =
      PathInFolder(client_.working_folder, here).value_or("");
}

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

}  // namespace stemma
