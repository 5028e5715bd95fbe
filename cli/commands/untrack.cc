#include "cli/command.h"
#include "cli/context.h"
#include "core/base/status.h"
#include "versioning/compare/tracking.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunUntrack(Context& context) {
  const Arguments& arguments = context.arguments();
  int64_t ended = 0;
  RETURN_IF_ERROR(
      context.Update(Access::kWrite, [&](Store& store) -> absl::Status {
        ASSIGN_OR_RETURN(const Document document,
                         FindDocument(store, arguments.Get("DOC")));
        ASSIGN_OR_RETURN(ended,
                         Untrack(store, document, arguments.Find("--against")));
        return absl::OkStatus();
      }));
  context.PrintLines("", JsonObject()
                             .String("document", arguments.Get("DOC"))
                             .Number("untracked", ended));
  return Answer::kDone;
}

}  // namespace

Command UntrackCommand() {
  return {"untrack",
          "Stop keeping a document's alignments current",
          "untrack charter.md",
          {{"DOC", "The document"}},
          {{"--against", "REV", "Only the pair with this other side"}},
          RunUntrack};
}

}  // namespace stemma
