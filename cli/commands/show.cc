#include "absl/strings/str_join.h"
#include "cli/folders.h"
#include "cli/tables.h"
#include "cli/versions.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunShow(Context& context) {
  const std::string name = context.arguments().Find("REV").value_or(".");
  if (const auto snapshot = ReadSnapshotName(context, name)) {
    return RunFolderShow(context, *snapshot);
  }
  ASSIGN_OR_RETURN(const VersionInfo info, context.service().Show(name));
  const int64_t number = info.version.number;
  const int64_t parent = info.version.parent;
  const Content& content = info.version.content;
  const Stamp& stamp = info.version.stamp;
  const DiffStat& diff_stat = info.version.diff_stat;
  const bool head = number == info.document.head;
  const std::string encoding =
      content.binary ? "binary" : Describe(content.encoding);

  std::string text =
      NameOf(info.document, number) + (head ? " (head)\n" : "\n");
  const auto field = [&](std::string_view label, const std::string& value) {
    if (!value.empty()) absl::StrAppendFormat(&text, "%-10s%s\n", label, value);
  };
  field("Parent:", parent == 0 ? "" : NameOf(info.document, parent));
  for (const int64_t other : info.version.merged) {
    field("Merged:", NameOf(info.document, other));
  }
  field("Origin:", stamp.origin);
  field("Tags:", absl::StrJoin(info.tags, ", "));
  field("Branches:", absl::StrJoin(info.branches, ", "));
  field("Author:", stamp.author);
  field("Time:", FormatTime(stamp.unix_millis));
  field("Length:", DescribeLength(content.length(), content.unit()));
  field("Changes:",
        absl::StrFormat("+%d -%d", diff_stat.added, diff_stat.removed));
  field("Encoding:", encoding);
  JsonObject object = VersionJson(info);
  if (const std::optional<Version>& read = info.as_text) {
    const int64_t length = read->content.length();
    const auto [added, removed] = read->diff_stat;
    field("Text:",
          absl::StrFormat("%s, +%d -%d", DescribeLength(length, Unit::kChar),
                          added, removed));
    object.Raw("text", JsonObject()
                           .Number("length", length)
                           .Number("added", added)
                           .Number("removed", removed)
                           .str());
  }
  if (!stamp.message.empty()) text += "\n" + stamp.message + "\n";
  context.PrintLines(WrappedForReader(context, Printable(text), 0),
                     object.String("document", info.document.name)
                         .Bool("head", head)
                         .Bool("binary", content.binary)
                         .String("encoding", encoding)
                         .String("origin", stamp.origin));
  return Answer::kDone;
}

}  // namespace

Command ShowCommand() {
  return {"show",
          "Describe a version or a snapshot",
          "show charter.md@head~1",
          {{"REV",
            "The version, or a snapshot such as .@2; a bare DOC is its head. "
            "The default is the head snapshot",
            true}},
          {},
          RunShow};
}

}  // namespace stemma
