#include "tests/support/folder.h"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace stemma {
namespace {

namespace fs = std::filesystem;

std::string ReadAll(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return std::move(bytes).str();
}

fs::path PathOf(int fd) { return "/proc/self/fd/" + std::to_string(fd); }

}  // namespace

Folder::Folder() {
  std::string name = fs::temp_directory_path() / "stemma-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw std::runtime_error("no temporary folder");
  }
  path_ = fs::canonical(name);
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

void Folder::Write(const std::string& name, std::string_view bytes) const {
  fs::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << bytes;
}

std::string Folder::Read(const std::string& name) const {
  return ReadAll(path_ / name);
}

std::map<std::string, std::string> Folder::Files(
    const std::string& name) const {
  std::map<std::string, std::string> files;
  for (const fs::directory_entry& entry :
       fs::recursive_directory_iterator(path_ / name)) {
    if (entry.is_regular_file()) files[entry.path()] = ReadAll(entry.path());
  }
  return files;
}

Outcome Folder::Run(const std::vector<std::string>& words,
                    std::string_view input) const {
  std::vector<std::string> line = {"env",
                                   "-u",
                                   "STEMMA_STORE",
                                   "-C",
                                   path_,
                                   "STEMMA_AUTHOR=tester",
                                   "GIT_CONFIG_GLOBAL=/dev/null",
                                   "GIT_AUTHOR_NAME=tester",
                                   "GIT_AUTHOR_EMAIL=tester@example.com",
                                   "GIT_COMMITTER_NAME=tester",
                                   "GIT_COMMITTER_EMAIL=tester@example.com"};
  line.insert(line.end(), words.begin(), words.end());
  std::vector<char*> argv(line.size() + 1);
  for (size_t i = 0; i < line.size(); ++i) argv[i] = line[i].data();

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  std::array<int, 3> streams{};
  for (int i = 0; i < 3; ++i) {
    streams[i] = memfd_create("stream", MFD_CLOEXEC);
    posix_spawn_file_actions_adddup2(&actions, streams[i], i);
  }
  std::ofstream(PathOf(streams[0]), std::ios::binary) << input;
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, "env", &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (error != 0 || waitpid(child, &status, 0) < 0) {
    throw std::runtime_error("cannot run " + words[0]);
  }
  Outcome outcome{
      WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
      ReadAll(PathOf(streams[1])), ReadAll(PathOf(streams[2]))};
  for (const int fd : streams) close(fd);
  return outcome;
}

}  // namespace stemma
