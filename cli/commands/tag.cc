#include "cli/folders.h"
#include "cli/versions.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunTag(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::string name = arguments.Get("NAME");
  if (const auto snapshot = ReadSnapshotName(context, arguments.Get("REV"))) {
    ASSIGN_OR_RETURN(
        const int64_t number,
        context.service().TagFolder(*snapshot, name, arguments.Has("--force"),
                                    arguments.Find("--expect")));
    context.Print(SnapshotName(number),
                  JsonObject().Number("snapshot", number).String("tag", name));
    return Answer::kDone;
  }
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
          "Give a version or a snapshot a name",
          "tag charter.md@2 signed",
          {{"REV",
            "The version, or a snapshot such as .@2; a bare DOC is its head"},
           {"NAME", "Then usable as DOC@NAME or .@NAME"}},
          {{"-f,--force", "", "Move the name if it is taken"}, ExpectOption()},
          RunTag};
}

}  // namespace stemma
