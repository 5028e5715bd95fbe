#include "versioning/commit.h"

#include "cli/operands.h"
#include "cli/versions.h"
#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunCommit(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::string file = arguments.Get("FILE");
  if (file == "-" && !arguments.Has("--doc")) {
    return kInvalid("standard input needs a document name from --doc");
  }
  ASSIGN_OR_RETURN(const Stamp stamp, ReadStamp(context));
  ASSIGN_OR_RETURN(const std::string bytes, context.ReadInput(file));
  const std::string document =
      arguments.Find("--doc").value_or(DocumentNameFor(context, file));

  Revision tip;
  bool changed = false;
  RETURN_IF_ERROR(
      context.Update(Access::kCreate, [&](Store& store) -> absl::Status {
        ASSIGN_OR_RETURN(
            Lineage lineage,
            Lineage::Of(store, document, arguments.Find("--parent"),
                        arguments.Get("--branch")));
        ASSIGN_OR_RETURN(
            changed,
            WithContext(Committer(&store, &lineage)
                            .Commit(bytes, stamp, arguments.Find("--encoding")),
                        file));
        if (!changed && arguments.Has("--branch")) lineage.MarkBranch();
        tip = lineage.tip();
        return absl::OkStatus();
      }));
  if (!changed) {
    context.Note(absl::StrFormat("nothing has changed since %s", tip.Name()));
  } else if (tip.version.content.binary) {
    context.Note(
        absl::StrFormat("%s is not UTF-8 text, so it counts in bytes; "
                        "--encoding reads other text",
                        file));
  }
  context.Print(tip.Name(), JsonObject()
                                .String("document", document)
                                .Number("version", tip.version.number));
  return Answer::kDone;
}

}  // namespace

Command CommitCommand() {
  return {
      "commit",
      "Store a file as a new version",
      "commit charter.md -m \"First draft\"",
      {{"FILE", "The file, or - for standard input"}},
      OptionSpecs{
          {"--doc", "NAME", "The document; the default is the file's path"},
          {"--parent", "REV",
           "The version it follows; the default is the head"},
          {"--encoding", "NAME", "The file's encoding, such as windows-1252"}} +
          NewVersionOptions(),
      RunCommit};
}

}  // namespace stemma
