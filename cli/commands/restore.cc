#include "cli/command.h"
#include "cli/context.h"
#include "cli/operands.h"
#include "core/base/status.h"
#include "versioning/service/working_files.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunRestore(Context& context) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const Revision revision,
                   ResolveFileOrVersion(context, *store, arguments.Get("REV")));
  std::filesystem::path file = arguments.Get("--output");
  if (file.empty()) {
    ASSIGN_OR_RETURN(file, FileOf(revision.document.name,
                                  WorkingFolder(context), context.StorePath()));
  }
  RETURN_IF_ERROR(Restore(*store, revision, file, arguments.Has("--force")));
  context.Print(Printable(revision.Name()),
                JsonObject()
                    .String("document", revision.document.name)
                    .Number("version", revision.version.number)
                    .String("file", file.string()));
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
