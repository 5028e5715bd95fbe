#include "cli/folders.h"
#include "cli/merging.h"
#include "cli/tables.h"
#include "cli/versions.h"

namespace stemma {
namespace {

std::string_view OutcomeName(MergeOutcome::Kind kind) {
  switch (kind) {
    case MergeOutcome::Kind::kMerged:
      return "merged";
    case MergeOutcome::Kind::kFastForward:
      return "fast-forward";
    case MergeOutcome::Kind::kUpToDate:
      return "up-to-date";
    case MergeOutcome::Kind::kConflict:
      break;
  }
  return "conflict";
}

void NoteLines(Context& context, const MergeOutcome& outcome) {
  const std::string& name = outcome.tip.document.name;
  NoteMergedLines(context, name, outcome.conflicts, outcome.both_changed);
  if (outcome.kind == MergeOutcome::Kind::kConflict &&
      outcome.conflicts.empty()) {
    context.Note(absl::StrFormat(
        "both sides changed %s, which is not text; `stemma restore %s` gives "
        "theirs",
        name, outcome.other.Name()));
  }
}

JsonObject MergeJson(const MergeOutcome& outcome) {
  const Version& tip = outcome.tip.version;
  const bool conflict = outcome.kind == MergeOutcome::Kind::kConflict;
  return JsonObject()
      .String("document", outcome.tip.document.name)
      .Number("version", conflict ? std::nullopt : std::optional(tip.number))
      .String("outcome", OutcomeName(outcome.kind))
      .Raw("parents",
           JsonNumbers(
               conflict ? std::vector{tip.number, outcome.other.version.number}
                        : tip.Parents()))
      .Raw("bases", JsonNumbers(outcome.bases))
      .Raw("conflicts", JsonPairs(outcome.conflicts))
      .Raw("both_changed", JsonPairs(outcome.both_changed));
}

absl::StatusOr<Answer> GiveUpMerge(Context& context) {
  const std::string name = context.arguments().Find("REV").value_or(".");
  ASSIGN_OR_RETURN(const std::vector<Revision> heads,
                   context.service().AbortMerge(name));
  std::string lines;
  JsonArray entries;
  for (const Revision& head : heads) {
    lines += Printable(head.Name()) + "\n";
    entries.Add(NameJson(head).str());
  }
  context.PrintLines(lines, IsSnapshotName(name)
                                ? JsonObject().Raw("documents", entries.str())
                                : NameJson(heads.front()));
  return Answer::kDone;
}

absl::StatusOr<Answer> RunDocumentMerge(Context& context,
                                        const MergeRequest& request) {
  ASSIGN_OR_RETURN(const MergeOutcome outcome,
                   context.service().Merge(request));
  const Revision& tip = outcome.tip;
  const bool conflict = outcome.kind == MergeOutcome::Kind::kConflict;
  NoteLines(context, outcome);
  if (conflict) {
    context.Note(absl::StrFormat(
        "mend the file, then `stemma commit %s%s`; `stemma merge --abort %s` "
        "gives up",
        tip.document.name, tip.branch.empty() ? "" : " --branch " + tip.branch,
        tip.document.name));
  }
  if (outcome.kind == MergeOutcome::Kind::kUpToDate) {
    context.Note(absl::StrFormat("%s already has all of %s", tip.Name(),
                                 outcome.other.Name()));
  }
  context.PrintLines(conflict ? "" : Printable(tip.Name()) + "\n",
                     MergeJson(outcome));
  return conflict ? Answer::kNo : Answer::kDone;
}

absl::StatusOr<Answer> RunFolderMerge(Context& context,
                                      const MergeRequest& request) {
  ASSIGN_OR_RETURN(const FolderMerge merge,
                   context.service().MergeFolder(request));
  const int64_t tip = merge.tip.number;
  const bool conflict = merge.kind == MergeOutcome::Kind::kConflict;
  JsonArray documents;
  for (const MergeOutcome& outcome : merge.documents) {
    NoteLines(context, outcome);
    documents.Add(MergeJson(outcome).str());
  }
  if (conflict) {
    context.Note(absl::StrFormat(
        "mend and commit what conflicts, then `stemma merge %s` does the rest; "
        "`stemma merge --abort .` gives up",
        request.other));
  }
  if (merge.kind == MergeOutcome::Kind::kUpToDate) {
    context.Note(absl::StrFormat("%s already has all of %s", SnapshotName(tip),
                                 SnapshotName(merge.other)));
  }
  std::string lines;
  for (const FileChange& change : merge.changes) {
    if (!context.on_terminal()) break;
    lines += ChangeLine(change, context.colour()) + "\n";
  }
  context.PrintLines(
      conflict
          ? ""
          : WrappedForReader(context, lines, 10) + SnapshotName(tip) + "\n",
      JsonObject()
          .Number("snapshot", conflict ? std::nullopt : std::optional(tip))
          .String("outcome", OutcomeName(merge.kind))
          .Raw("parents", JsonNumbers(conflict ? std::vector{tip, merge.other}
                                               : merge.tip.parents))
          .Raw("bases", JsonNumbers(merge.bases))
          .Raw("changed", ChangedJson(merge.changes))
          .Raw("documents", documents.str()));
  return conflict ? Answer::kNo : Answer::kDone;
}

absl::StatusOr<Answer> RunMerge(Context& context) {
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--abort")) return GiveUpMerge(context);
  if (!arguments.Has("REV")) {
    return WithHint(kInvalid("name what to merge, as DOC@OTHER or .@OTHER"),
                    "`stemma branch` lists the branches");
  }
  MergeRequest request{.other = arguments.Get("REV"),
                       .fast_forward = arguments.Has("--ff"),
                       .force = arguments.Has("--force")};
  ASSIGN_OR_RETURN(request.version, ReadNewVersion(arguments));
  ASSIGN_OR_RETURN(request.on_conflict, ReadOnConflict(arguments));
  return IsSnapshotName(request.other) ? RunFolderMerge(context, request)
                                       : RunDocumentMerge(context, request);
}

}  // namespace

Command MergeCommand() {
  return {
      "merge",
      "Merge a version or a branch into the head, by words",
      "merge charter.md@draft",
      {{"REV",
        "What to merge, as DOC@OTHER, or .@OTHER for the folder; with --abort, "
        "the document",
        true}},
      OptionSpecs{
          {"--abort", "",
           "Give up a merge that has conflicts, and restore the file"},
          {"--ff", "", "Only move the head to REV, if that descends from it"},
          {"-f,--force", "",
           "Discard changes in the file that no version holds"}} +
          ConflictOptions() + NewVersionOptions(),
      RunMerge};
}

}  // namespace stemma
