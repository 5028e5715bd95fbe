#include "cli/folders.h"
#include "cli/tables.h"
#include "cli/versions.h"
#include "core/base/lines.h"

namespace stemma {
namespace {

// The branches, or with --tags the tags.
class LabelList {
 public:
  explicit LabelList(Context& context)
      : context_(context), tags_(context.arguments().Has("--tags")) {}

  absl::Status AddFolders() {
    ASSIGN_OR_RETURN(const auto labels, context_.service().ListFolderLabels());
    for (const auto& [label, stamp] : labels) {
      if (label.branch != tags_) Add(".", label.name, label.version, stamp);
    }
    return absl::OkStatus();
  }

  absl::Status AddDocuments(const std::optional<std::string>& document) {
    ASSIGN_OR_RETURN(const std::vector<VersionInfo> labelled,
                     context_.service().ListLabelled(document));
    for (const VersionInfo& info : labelled) {
      for (const std::string& name : tags_ ? info.tags : info.branches) {
        Add(info.document.name, name, info.version.number, info.version.stamp);
      }
    }
    return absl::OkStatus();
  }

  void Print() {
    context_.PrintLines(
        ForReader(context_, lines_),
        JsonObject().Raw(tags_ ? "tags" : "branches", entries_.str()));
  }

 private:
  void Add(const std::string& owner, const std::string& name, int64_t number,
           const Stamp& stamp) {
    absl::StrAppendFormat(&lines_, "%s@%s\t%d\t%s\n", Printable(owner),
                          Printable(name), number,
                          Printable(FirstLine(stamp.message)));
    entries_.Add(JsonObject()
                     .String("document", owner)
                     .String(tags_ ? "tag" : "branch", name)
                     .Number(owner == "." ? "snapshot" : "version", number)
                     .str());
  }

  Context& context_;
  bool tags_;
  std::string lines_;
  JsonArray entries_;
};

absl::StatusOr<Answer> ListBranches(Context& context) {
  const std::optional<std::string> owner = context.arguments().Find("REV");
  LabelList list(context);
  if (!owner || owner == ".") RETURN_IF_ERROR(list.AddFolders());
  if (owner != ".") {
    const absl::Status found = list.AddDocuments(owner);
    if (owner && absl::IsNotFound(found)) {
      return WithHint(
          found, absl::StrFormat("`stemma branch . %s` gives the folder a "
                                 "branch, and `stemma ls` lists the documents",
                                 *owner));
    }
    RETURN_IF_ERROR(found);
  }
  list.Print();
  return Answer::kDone;
}

absl::StatusOr<Answer> ChangeFolderBranch(Context& context,
                                          const std::string& snapshot) {
  const Arguments& arguments = context.arguments();
  const std::string name = arguments.Get("NAME");
  ASSIGN_OR_RETURN(const int64_t number,
                   arguments.Has("--delete")
                       ? context.service().DeleteFolderBranch(name)
                       : context.service().BranchFolder(
                             snapshot, name, arguments.Has("--force")));
  context.Print(SnapshotName(number),
                JsonObject().Number("snapshot", number).String("branch", name));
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
  if (const auto snapshot = ReadSnapshotName(context, arguments.Get("REV"))) {
    return ChangeFolderBranch(context, *snapshot);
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
  return {
      "branch",
      "List branches, or make or delete one",
      "branch charter.md",
      {{"REV",
        "The document to list, or where a new branch starts; . is the folder",
        true},
       {"NAME", "The branch to make or delete", true}},
      {{"--tags", "", "List the tags instead"},
       {"-d,--delete", "", "Delete the branch; its versions stay"},
       {"-f,--force", "", "Move the branch if it exists"}},
      RunBranch};
}

}  // namespace stemma
