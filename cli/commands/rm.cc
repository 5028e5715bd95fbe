#include "cli/context.h"
#include "versioning/service/folder_requests.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunRm(Context& context) {
  const Arguments& arguments = context.arguments();
  const RemoveRequest request{.names = arguments.All("DOC"),
                              .recursive = arguments.Has("--recursive"),
                              .force = arguments.Has("--force"),
                              .keep_files = arguments.Has("--cached")};
  ASSIGN_OR_RETURN(const auto removed, context.service().Remove(request));
  std::string lines;
  std::vector<std::string> names;
  names.reserve(removed.size());
  for (const Document& document : removed) {
    absl::StrAppendFormat(&lines, "removed %s\n", Printable(document.name));
    names.push_back(document.name);
  }
  context.PrintLines(lines, JsonObject().Raw("removed", JsonStrings(names)));
  return Answer::kDone;
}

}  // namespace

Command RmCommand() {
  return {
      "rm",
      "Remove a document's file, and keep its history",
      "rm charter.md",
      {{"DOC", "The documents", false, true}},
      {{"-r,--recursive", "", "Remove the documents in a folder"},
       {"-f,--force", "", "Discard changes that no version holds"},
       {"--cached", "", "Leave the file, which is then new unless ignored"}},
      RunRm};
}

}  // namespace stemma
