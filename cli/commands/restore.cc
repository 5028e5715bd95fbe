#include "cli/folders.h"
#include "cli/operands.h"
#include "cli/versions.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RestoreSnapshot(Context& context,
                                       const std::string& name) {
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--output"))
    return kInvalid("--output goes with one document");
  ASSIGN_OR_RETURN(const auto restored, context.service().RestoreFolder(
                                            name, arguments.Has("--force")));
  const auto& [number, done] = restored;
  std::string line = SnapshotName(number);
  if (context.on_terminal()) {
    absl::StrAppendFormat(&line, ": wrote %s, and removed %d",
                          Counted(std::ssize(done.written), "file"),
                          done.removed.size());
  }
  context.Print(line, JsonObject()
                          .Number("snapshot", number)
                          .Raw("written", JsonStrings(done.written))
                          .Raw("removed", JsonStrings(done.removed)));
  return Answer::kDone;
}

absl::StatusOr<Answer> RunRestore(Context& context) {
  const Arguments& arguments = context.arguments();
  if (const auto name = ReadSnapshotName(context, arguments.Get("REV"))) {
    return RestoreSnapshot(context, *name);
  }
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
          "Write a version or a snapshot to the files; the head stays",
          "restore charter.md@1",
          {{"REV",
            "The version, or a snapshot such as .@2; a bare DOC is its head"}},
          {{"-f,--force", "", "Discard changes that no version holds"},
           {"-o,--output", "FILE", "Write to this file instead"}},
          RunRestore};
}

}  // namespace stemma
