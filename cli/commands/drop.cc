#include "cli/versions.h"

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
  ASSIGN_OR_RETURN(Document document,
                   context.service().PreviewDrop(arguments.Get("DOC")));
  if (Confirm(absl::StrFormat("Drop %s, with %s, for good?", document.name,
                              Counted(document.versions, "version")))) {
    return document;
  }
  return kRefused("nothing was dropped");
}

absl::StatusOr<Answer> RunDrop(Context& context) {
  ASSIGN_OR_RETURN(const std::optional<Document> shown, AskFirst(context));
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const Document document,
                   context.service().Drop(arguments.Get("DOC"),
                                          arguments.Find("--expect"), shown));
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
