#include "cli/pager.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <string>

namespace stemma {
namespace {

Pager* running_pager = nullptr;

// Ctrl-C reaches the pager too, which goes on. Ending before it would hand the
// terminal to the shell while the pager still reads from it.
void EndAfterPager(int signal) {
  running_pager->Finish();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

int Pager::Start() {
  const char* chosen = std::getenv("STEMMA_PAGER");
  if (chosen == nullptr) chosen = std::getenv("PAGER");
  std::string command = chosen == nullptr ? "less" : chosen;
  std::array<int, 2> ends{};
  if (command.empty() || command == "cat" ||
      pipe2(ends.data(), O_CLOEXEC) != 0) {
    return STDOUT_FILENO;
  }
  // Quit if it fits on a screen, pass colours, and leave the text there.
  setenv("LESS", "FRX", /*replace=*/0);
  std::string shell = "sh";
  std::string option = "-c";
  // A plain name is run directly, so that a missing program is noticed.
  const bool plain =
      command.find_first_of(" \t|&;<>()$`\\\"'*?~=") == std::string::npos;
  std::array<char*, 4> words = {shell.data(), option.data(), command.data(),
                                nullptr};
  char** argv = words.data() + (plain ? 2 : 0);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
  const int error =
      posix_spawnp(&process_, *argv, &actions, nullptr, argv, environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[0]);
  if (error == 0) {
    fd_ = ends[1];
    running_pager = this;
    struct sigaction action {};
    action.sa_handler = EndAfterPager;
    sigaction(SIGINT, &action, nullptr);
    return fd_;
  }
  close(ends[1]);
  return STDOUT_FILENO;
}

void Pager::Finish() {
  if (fd_ < 0) return;
  close(fd_);
  fd_ = -1;
  while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) {
  }
  std::signal(SIGINT, SIG_DFL);
}

}  // namespace stemma
