#include "cli/tables.h"
#include "cli/versions.h"
#include "core/base/lines.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> ListBranches(Context& context) {
  const bool tags = context.arguments().Has("--tags");
  ASSIGN_OR_RETURN(
      const std::vector<VersionInfo> labelled,
      context.service().ListLabelled(context.arguments().Find("REV")));
  std::string lines;
  JsonArray entries;
  for (const VersionInfo& info : labelled) {
    for (const std::string& name : tags ? info.tags : info.branches) {
      absl::StrAppendFormat(&lines, "%s@%s\t%d\t%s\n",
                            Printable(info.document.name), Printable(name),
                            info.version.number,
                            Printable(FirstLine(info.version.stamp.message)));
      entries.Add(JsonObject()
                      .String("document", info.document.name)
                      .String(tags ? "tag" : "branch", name)
                      .Number("version", info.version.number)
                      .str());
    }
  }
  context.PrintLines(
      ForReader(context, lines),
      JsonObject().Raw(tags ? "tags" : "branches", entries.str()));
  return Answer::kDone;
}

absl::StatusOr<Answer> RunBranch(Context& context) {
  const Arguments& arguments = context.arguments();
  const bool deleting = arguments.Has("--delete");
  if (!arguments.Has("NAME")) {
    if (deleting) return kInvalid("--delete needs a document and a branch");
    return ListBranches(context);
  }
  if (arguments.Has("--tags")) {
    return WithHint(kInvalid("--tags only lists"), "`stemma tag` makes one");
  }
  const std::string name = arguments.Get("NAME");
  ASSIGN_OR_RETURN(
      const Revision tip,
      deleting ? context.service().DeleteBranch(arguments.Get("REV"), name)
               : context.service().Branch(arguments.Get("REV"), name,
                                          arguments.Has("--force")));
  context.Print(Printable(tip.Name()), NameJson(tip).String("branch", name));
  return Answer::kDone;
}

}  // namespace

Command BranchCommand() {
  return {"branch",
          "List branches, or make or delete one",
          "branch charter.md",
          {{"REV", "The document to list, or where a new branch starts", true},
           {"NAME", "The branch to make or delete", true}},
          {{"--tags", "", "List the tags instead"},
           {"-d,--delete", "", "Delete the branch; its versions stay"},
           {"-f,--force", "", "Move the branch if it exists"}},
          RunBranch};
}

}  // namespace stemma
