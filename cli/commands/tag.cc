#include "cli/versions.h"
#include "core/base/status.h"
#include "versioning/history/history.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunTag(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::string name = arguments.Get("NAME");
  Revision revision;
  RETURN_IF_ERROR(
      context.Update(Access::kWrite, [&](Store& store) -> absl::Status {
        ASSIGN_OR_RETURN(revision, Resolve(store, arguments.Get("REV")));
        RETURN_IF_ERROR(CheckExpected(context, store, revision.document.name));
        return Tag(store, revision, name, arguments.Has("--force"));
      }));
  context.Print(revision.Name(), JsonObject()
                                     .String("document", revision.document.name)
                                     .Number("version", revision.version.number)
                                     .String("tag", name));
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
