#include "bench/workspace.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>
#include <thread>

#include "absl/strings/str_join.h"
#include "bench/measure.h"
#include "storage/local_store.h"
#include "versioning/history/revision.h"

namespace stemma {

namespace fs = std::filesystem;

void Check(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

fs::path Workspace::Data(const std::string& name) const {
  if (data_.empty()) throw std::runtime_error("this suite needs STEMMA_DATA");
  return fs::absolute(data_ / name);
}

std::string Workspace::Clone(const std::string& history) {
  const std::string clone = history + ".git";
  if (!fs::exists(folder_.path() / clone)) {
    Run({"git", "clone", "-q", Data(history + ".bundle"), clone});
  }
  const std::string files = Run({"git", "-C", clone, "ls-files"});
  return files.substr(0, files.find('\n'));
}

void Workspace::Import(const std::string& history) {
  if (!imported_.insert(history).second) return;
  Run(Stemma(history, {"import", "git", history + ".git", Clone(history),
                       "--doc", history}));
}

Words Workspace::Stemma(const std::string& store, Words words) const {
  words.insert(words.begin(),
               {STEMMA_PROGRAM, "--store", folder_.path() / store});
  return words;
}

std::string Workspace::Run(const Words& words, std::string_view input) const {
  const Outcome outcome = folder_.Run(words, input);
  Require(outcome.status == 0, absl::StrJoin(words, " ") + ": " + outcome.err);
  return outcome.out;
}

double Workspace::TimeProcess(const Words& words) const {
  Words line = words;
  std::vector<char*> argv(line.size() + 1);
  for (size_t i = 0; i < line.size(); ++i) argv[i] = line[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder_.path().c_str());
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null",
                                   O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  int status = -1;
  const double seconds = TimeOnce([&] {
    pid_t child = 0;
    if (posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(),
                     environ) == 0) {
      waitpid(child, &status, 0);
    }
  });
  posix_spawn_file_actions_destroy(&actions);
  Require(status == 0, absl::StrJoin(words, " ") + " failed");
  return seconds;
}

// A child of this process would inherit its peak, so GNU time stands between.
double Workspace::PeakMegabytes(const Words& words) const {
  Words line = {"time", "--format=%M", "--output=peak"};
  line.insert(line.end(), words.begin(), words.end());
  TimeProcess(line);
  return std::stod(folder_.Read("peak")) * 1024 / 1e6;
}

int64_t Workspace::StoreBytes(const std::string& store) const {
  return StoreFolder(folder_.path() / store).DiskBytes();
}

std::unique_ptr<Store> Workspace::Open(const std::string& store) const {
  return Check(Store::Read({LocalDatabase(folder_.path() / store)}));
}

Text Find(Store& store, const std::string& document, int64_t version) {
  return Check(Resolve(store, document + "@" + std::to_string(version)))
      .AsText();
}

std::string Spelling(Store& store, const Text& text) {
  return Check(Extract(store.grammar(), text.content.root));
}

int DefaultThreads() {
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace stemma
