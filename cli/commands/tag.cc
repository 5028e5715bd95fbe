#include "cli/versions.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunTag(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::string name = arguments.Get("NAME");
  ASSIGN_OR_RETURN(const Revision revision,
                   context.service().Tag(arguments.Get("REV"), name,
                                         arguments.Has("--force"),
                                         arguments.Find("--expect")));
  context.Print(revision.Name(), NameJson(revision).String("tag", name));
  return Answer::kDone;
}

}  // namespace

Command TagCommand() {
  return {"tag",
          "Give a version a name",
          "tag charter.md@2 signed",
          {{"REV", "The version; a bare DOC is its head"},
           {"NAME", "Then usable as DOC@NAME"}},
          {{"-f,--force", "", "Move the name if it is taken"}, ExpectOption()},
          RunTag};
}

}  // namespace stemma
