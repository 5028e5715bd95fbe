#include "absl/strings/str_join.h"
#include "cli/versions.h"
#include "core/base/status.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunShow(Context& context) {
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const Revision revision,
                   Resolve(*store, context.arguments().Get("REV")));
  RETURN_IF_ERROR(CheckWhole(revision));
  ASSIGN_OR_RETURN(const std::vector<Label> all,
                   store->catalog().ListLabels(revision.document));
  const auto& [number, parent, content, stamp, diff_stat, whole_file] =
      revision.version;
  const LabelNames labels = LabelsOf(all, number);
  const bool head = number == revision.document.head;
  const std::string encoding =
      content.binary ? "binary" : Describe(content.encoding);

  std::string text = revision.Name() + (head ? " (head)\n" : "\n");
  const auto field = [&](std::string_view name, const std::string& value) {
    if (!value.empty()) absl::StrAppendFormat(&text, "%-10s%s\n", name, value);
  };
  field("Parent:",
        parent == 0 ? ""
                    : absl::StrFormat("%s@%d", revision.document.name, parent));
  field("Origin:", stamp.origin);
  field("Tags:", absl::StrJoin(labels.tags, ", "));
  field("Branches:", absl::StrJoin(labels.branches, ", "));
  field("Author:", stamp.author);
  field("Time:", FormatTime(stamp.unix_millis));
  field("Length:", DescribeLength(content.length(), content.unit()));
  field("Changes:",
        absl::StrFormat("+%d -%d", diff_stat.added, diff_stat.removed));
  field("Encoding:", encoding);
  if (!stamp.message.empty()) text += "\n" + stamp.message + "\n";
  context.PrintLines(Printable(text),
                     VersionJson(revision.version, labels)
                         .String("document", revision.document.name)
                         .Bool("head", head)
                         .Bool("binary", content.binary)
                         .String("encoding", encoding)
                         .String("origin", stamp.origin));
  return Answer::kDone;
}

}  // namespace

Command ShowCommand() {
  return {"show",
          "Describe a version",
          "show charter.md@head~1",
          {{"REV", "The version; a bare DOC is its head"}},
          {},
          RunShow};
}

}  // namespace stemma
