#include <unistd.h>

#include "cli/allocator.h"
#include "cli/context.h"
#include "cli/parser.h"
#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> Run(std::vector<std::string> words, Output& out,
                           OpenStore& open) {
  ASSIGN_OR_RETURN(Invocation invocation, ParseCommandLine(std::move(words)));
  if (invocation.command == nullptr) {
    out.Write(invocation.text);
    return Answer::kDone;
  }
  Context context(invocation.command->name, std::move(invocation.arguments),
                  &out, &open);
  return RunCommand(*invocation.command, context);
}

int Main(std::vector<std::string> words) {
  Output out(STDOUT_FILENO);
  OpenStore open;
  const absl::StatusOr<Answer> answer = Run(std::move(words), out, open);
  absl::Status status = answer.status();
  status.Update(out.Flush());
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
