#include "cli/context.h"
#include "versioning/service/folder_requests.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunMv(Context& context) {
  const Arguments& arguments = context.arguments();
  std::vector<std::string> names = arguments.All("NEW");
  const std::string target = names.back();
  names.pop_back();
  names.insert(names.begin(), arguments.Get("OLD"));
  ASSIGN_OR_RETURN(const std::vector<MovedDocument> moves,
                   context.service().Move(names, target));
  std::string lines;
  JsonArray entries;
  JsonObject last;
  for (const auto& [from, document] : moves) {
    lines += Printable(NameOf(document, document.head)) + "\n";
    last = JsonObject()
               .String("document", document.name)
               .Number("version", document.head)
               .String("from", from);
    entries.Add(last.str());
  }
  if (moves.size() != 1) last = {};
  context.PrintLines(lines, last.Raw("documents", entries.str()));
  return Answer::kDone;
}

}  // namespace

Command MvCommand() {
  return {"mv",
          "Rename a file and its document, which keeps its history",
          "mv charter.md rules.md",
          {{"OLD", "A document, or a folder"},
           {"NEW",
            "Its new path; or more documents, and a folder to move them into",
            false, true}},
          {},
          RunMv};
}

}  // namespace stemma
