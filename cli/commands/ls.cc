#include "cli/context.h"
#include "cli/tables.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunLs(Context& context) {
  ASSIGN_OR_RETURN(const auto heads, context.service().ListHeads());
  JsonArray entries;
  std::string lines;
  for (const auto& [document, head, branch, fragment] : heads) {
    const std::string time = FormatTime(head.stamp.unix_millis);
    entries.Add(JsonObject()
                    .String("document", document.name)
                    .Number("versions", document.kept_versions())
                    .Number("head", document.head)
                    .Number("length", head.content.length())
                    .String("time", time)
                    .Bool("removed", document.removed)
                    .str());
    absl::StrAppendFormat(
        &lines, "%s\t%s\t%s\t%s%s\n", Printable(document.name),
        Counted(document.kept_versions(), "version"),
        DescribeLength(head.content.length(), head.content.unit()), time,
        document.removed ? "\tremoved" : "");
  }
  context.PrintLines(ForReader(context, std::move(lines)),
                     JsonObject().Raw("documents", entries.str()));
  return Answer::kDone;
}

}  // namespace

Command LsCommand() {
  return {"ls", "List the documents", "ls", {}, {}, RunLs};
}

}  // namespace stemma
