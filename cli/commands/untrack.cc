#include "cli/context.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunUntrack(Context& context) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const int64_t ended,
                   context.service().Untrack(arguments.Get("DOC"),
                                             arguments.Find("--against")));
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
