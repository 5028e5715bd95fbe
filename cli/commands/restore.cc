#include "cli/folders.h"
#include "cli/operands.h"
#include "cli/versions.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RestoreMany(Context& context,
                                   const RestoreRequest& request) {
  if (context.arguments().Has("--output")) {
    return kInvalid("--output goes with one document");
  }
  ASSIGN_OR_RETURN(const auto restored,
                   context.service().RestoreFolder(request));
  const auto& [number, done] = restored;
  std::string line = request.snapshot ? SnapshotName(number) : request.paths[0];
  if (context.on_terminal()) {
    line = absl::StrFormat(
        "%swrote %s, and removed %d", request.snapshot ? line + ": " : "",
        Counted(std::ssize(done.written), "file"), done.removed.size());
  }
  JsonObject result;
  if (request.snapshot) result.Number("snapshot", number);
  context.Print(Printable(line),
                result.Raw("written", JsonStrings(done.written))
                    .Raw("removed", JsonStrings(done.removed)));
  return Answer::kDone;
}

absl::StatusOr<Answer> RunRestore(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::string word = arguments.Get("REV");
  RestoreRequest request{.paths = arguments.All("PATH"),
                         .force = arguments.Has("--force")};
  if (word != ".") request.snapshot = ReadSnapshotName(context, word);
  if (request.snapshot) return RestoreMany(context, request);
  request.paths.insert(request.paths.begin(), word);
  if (request.paths.size() > 1 || ReadFolderName(context, word)) {
    return RestoreMany(context, request);
  }
  ASSIGN_OR_RETURN(
      const auto restored,
      context.service().Restore(ReadOperand(context, word),
                                arguments.Get("--output"), request.force));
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
            "The version, or a snapshot such as .@2; a bare DOC or folder "
            "stands for the heads"},
           {"PATH", "Only these files or folders of the snapshot", true, true}},
          {{"-f,--force", "", "Discard changes that no version holds"},
           {"-o,--output", "FILE", "Write to this file instead"}},
          RunRestore};
}

}  // namespace stemma
