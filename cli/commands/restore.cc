#include "cli/operands.h"
#include "cli/versions.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunRestore(Context& context) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const auto restored,
                   context.service().Restore(
                       ReadOperand(context, arguments.Get("REV")),
                       arguments.Get("--output"), arguments.Has("--force")));
  const auto& [revision, file] = restored;
  context.Print(Printable(revision.Name()),
                NameJson(revision).String("file", file.string()));
  return Answer::kDone;
}

}  // namespace

Command RestoreCommand() {
  return {"restore",
          "Write a version to its document's file; the head stays",
          "restore charter.md@1",
          {{"REV", "The version; a bare DOC is its head"}},
          {{"-f,--force", "", "Discard changes that no version holds"},
           {"-o,--output", "FILE", "Write to this file instead"}},
          RunRestore};
}

}  // namespace stemma
