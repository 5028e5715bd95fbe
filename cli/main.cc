#include <unistd.h>

#include <csignal>

#include "cli/allocator.h"
#include "cli/context.h"
#include "cli/parser.h"
#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> Run(std::vector<std::string> words, Output& out,
                           Pager& pager, StorePool& pool) {
  ASSIGN_OR_RETURN(Invocation invocation, ParseCommandLine(std::move(words)));
  if (invocation.command == nullptr) {
    out.Write(invocation.text);
    return Answer::kDone;
  }
  if (invocation.command->printing == Printing::kPaged && out.on_terminal() &&
      !invocation.arguments.Has("--no-pager") &&
      !invocation.arguments.Has("--json")) {
    out.UsePager(&pager);
  }
  Context context(invocation.command->name, std::move(invocation.arguments),
                  &out, &pool);
  return RunCommand(*invocation.command, context);
}

int Main(std::vector<std::string> words) {
  // A closed pipe ends the program quietly, even if its parent ignores that.
  std::signal(SIGPIPE, SIG_DFL);
  Pager pager;
  Output out(STDOUT_FILENO);
  StorePool pool;
  const absl::StatusOr<Answer> answer = Run(std::move(words), out, pager, pool);
  absl::Status status = answer.status();
  status.Update(out.Flush());
  pager.Finish();
  if (status.ok()) return static_cast<int>(*answer);
  PrintError(status);
  return kErrorStatus;
}

}  // namespace
}  // namespace stemma

int main(int argc, char** argv) {
  stemma::KeepFreedPages();
  return stemma::Main({argv + 1, argv + argc});
}
