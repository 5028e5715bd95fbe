#include "versioning/exchange/export_git.h"

#include "absl/strings/escaping.h"
#include "cli/command.h"
#include "cli/context.h"
#include "core/base/status.h"
#include "versioning/history/revision.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunExportGit(Context& context) {
  if (context.on_terminal()) {
    return WithHint(kInvalid("the stream is not for a terminal"),
                    "pipe it into `git fast-import`, or into a file");
  }
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const Document document,
                   FindDocument(*store, context.arguments().Get("DOC")));
  Output captured;
  Output& out = context.json() ? captured : context.out();
  RETURN_IF_ERROR(ExportGit(
      *store, document, [&](std::string_view piece) { return out(piece); },
      context.OnProgress(),
      [&](std::string_view text) { context.Note(text); }));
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
