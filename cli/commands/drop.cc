#include "cli/versions.h"
#include "core/base/status.h"
#include "versioning/upkeep/upkeep.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunDrop(Context& context) {
  Document document;
  RETURN_IF_ERROR(
      context.Update(Access::kWrite, [&](Store& store) -> absl::Status {
        ASSIGN_OR_RETURN(document,
                         FindDocument(store, context.arguments().Get("DOC")));
        RETURN_IF_ERROR(CheckExpected(context, store, document.name));
        return Drop(store, document);
      }));
  context.Print(
      absl::StrFormat("dropped %s, with %s; `stemma gc` frees the room",
                      Printable(document.name),
                      Counted(document.versions, "version")),
      JsonObject()
          .String("document", document.name)
          .Number("dropped", document.versions));
  return Answer::kDone;
}

}  // namespace

Command DropCommand() {
  return {"drop",
          "Remove a document and all its versions, for good",
          "drop scratch.md",
          {{"DOC", "The document; its file stays"}},
          {ExpectOption()},
          RunDrop};
}

}  // namespace stemma
