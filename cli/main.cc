#include <unistd.h>

#include <new>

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
  ASSIGN_OR_RETURN(const Answer answer, invocation.command->run(context));
  context.CatchUp();
  return answer;
}

int Main(std::vector<std::string> words) {
  Output out(STDOUT_FILENO);
  OpenStore open;
  absl::StatusOr<Answer> answer;
  try {
    answer = Run(std::move(words), out, open);
  } catch (const std::bad_alloc&) {
    answer = kTooLarge("out of memory");
  }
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
