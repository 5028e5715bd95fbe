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
  ASSIGN_OR_RETURN(const Document document,
                   context.service().ExportGit(context.arguments().Get("DOC"),
                                               std::ref(out)));
  context.PrintLines(
      "", JsonObject()
              .String("document", document.name)
              .Number("exported", document.versions)
              .String("base64", absl::Base64Escape(captured.captured())));
  return Answer::kDone;
}

}  // namespace

Command ExportGitCommand() {
  return {"export git",
          "Print a document's history as a stream for `git fast-import`",
          "export git charter.md | git -C new-repo fast-import",
          {{"DOC", "The document"}},
          {},
          RunExportGit};
}

}  // namespace stemma
