#include "absl/strings/escaping.h"
#include "cli/context.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunExportGit(Context& context) {
  if (context.on_terminal()) {
    return WithHint(kInvalid("the stream is not for a terminal"),
                    "pipe it into `git fast-import`, or into a file");
  }
  Output captured;
  Output& out = context.json() ? captured : context.out();
  std::optional<std::string> document = context.arguments().Find("DOC");
  if (document == ".") document.reset();
  ASSIGN_OR_RETURN(const GitExport exported,
                   context.service().ExportGit(document, std::ref(out)));
  context.PrintLines(
      "", JsonObject()
              .String("document", exported.document)
              .Number("exported", exported.commits)
              .String("base64", absl::Base64Escape(captured.captured())));
  return Answer::kDone;
}

}  // namespace

Command ExportGitCommand() {
  return {"export git",
          "Print the store, or a document, as a stream for `git fast-import`",
          "export git | git -C new-repo fast-import",
          {{"DOC", "Only this document", /*optional=*/true}},
          {},
          RunExportGit};
}

}  // namespace stemma
