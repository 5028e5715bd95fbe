#include "cli/versions.h"
#include "core/base/status.h"
#include "versioning/upkeep/upkeep.h"

namespace stemma {
namespace {

// On a terminal, asks first. It holds no lock meanwhile, so it gives back the
// document as it was shown.
absl::StatusOr<std::optional<Document>> AskFirst(Context& context) {
  const Arguments& arguments = context.arguments();
  if (context.json() || arguments.Has("--force") || arguments.Has("--expect") ||
      !CanAsk()) {
    return std::nullopt;
  }
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(Document document,
                   FindDocumentToDrop(*store, arguments.Get("DOC")));
  if (Confirm(absl::StrFormat("Drop %s, with %s, for good?", document.name,
                              Counted(document.versions, "version")))) {
    return document;
  }
  return kRefused("nothing was dropped");
}

absl::StatusOr<Answer> RunDrop(Context& context) {
  ASSIGN_OR_RETURN(const std::optional<Document> shown, AskFirst(context));
  Document document;
  RETURN_IF_ERROR(
      context.Update(Access::kWrite, [&](Store& store) -> absl::Status {
        ASSIGN_OR_RETURN(document, FindDocumentToDrop(
                                       store, context.arguments().Get("DOC")));
        if (shown && (shown->id != document.id ||
                      shown->versions != document.versions)) {
          return kRefused("%s changed meanwhile, so nothing was dropped",
                          document.name);
        }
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
          {ExpectOption(), {"--force", "", "Ask no question on a terminal"}},
          RunDrop};
}

}  // namespace stemma
