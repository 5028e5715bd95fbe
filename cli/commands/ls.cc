#include "cli/command.h"
#include "cli/context.h"
#include "core/base/status.h"
#include "versioning/history/revision.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunLs(Context& context) {
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const std::vector<Document> documents,
                   store->catalog().ListDocuments());
  JsonArray entries;
  std::string lines;
  for (const Document& document : documents) {
    ASSIGN_OR_RETURN(const Version head,
                     store->catalog().GetVersion(document, document.head));
    const std::string time = FormatTime(head.stamp.unix_millis);
    entries.Add(JsonObject()
                    .String("document", document.name)
                    .Number("versions", document.versions)
                    .Number("head", document.head)
                    .Number("length", head.content.length())
                    .String("time", time)
                    .str());
    absl::StrAppendFormat(
        &lines, "%s\t%s\t%s\t%s\n", Printable(document.name),
        Counted(document.versions, "version"),
        DescribeLength(head.content.length(), head.content.unit()), time);
  }
  context.PrintLines(lines, JsonObject().Raw("documents", entries.str()));
  return Answer::kDone;
}

}  // namespace

Command LsCommand() {
  return {"ls", "List the documents", "ls", {}, {}, RunLs};
}

}  // namespace stemma
