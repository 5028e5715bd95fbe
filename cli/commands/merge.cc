#include "cli/merging.h"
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

void NoteConflict(Context& context, const MergeOutcome& outcome) {
  const std::string& name = outcome.tip.document.name;
  const std::string& branch = outcome.tip.branch;
  if (outcome.conflicts.empty()) {
    context.Note(absl::StrFormat(
        "both sides changed %s, which is not text; `stemma restore %s` gives "
        "theirs",
        name, outcome.other.Name()));
  }
  context.Note(absl::StrFormat(
      "mend the file, then `stemma commit %s%s`; `stemma merge --abort %s` "
      "gives up",
      name, branch.empty() ? "" : " --branch " + branch, name));
}

absl::StatusOr<Answer> RunMerge(Context& context) {
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--abort")) {
    ASSIGN_OR_RETURN(const Revision head,
                     context.service().AbortMerge(arguments.Get("REV")));
    context.Print(Printable(head.Name()), NameJson(head));
    return Answer::kDone;
  }
  MergeRequest request{.other = arguments.Get("REV"),
                       .fast_forward = arguments.Has("--ff"),
                       .force = arguments.Has("--force")};
  ASSIGN_OR_RETURN(request.version, ReadNewVersion(arguments));
  ASSIGN_OR_RETURN(request.on_conflict, ReadOnConflict(arguments));
  ASSIGN_OR_RETURN(const MergeOutcome outcome,
                   context.service().Merge(request));
  const Revision& tip = outcome.tip;
  const bool conflict = outcome.kind == MergeOutcome::Kind::kConflict;
  NoteMergedLines(context, tip.document.name, outcome.conflicts,
                  outcome.both_changed);
  if (conflict) NoteConflict(context, outcome);
  if (outcome.kind == MergeOutcome::Kind::kUpToDate) {
    context.Note(absl::StrFormat("%s already has all of %s", tip.Name(),
                                 outcome.other.Name()));
  }
  context.PrintLines(
      conflict ? "" : Printable(tip.Name()) + "\n",
      JsonObject()
          .String("document", tip.document.name)
          .Number("version",
                  conflict ? std::nullopt : std::optional(tip.version.number))
          .String("outcome", OutcomeName(outcome.kind))
          .Raw("parents",
               JsonNumbers(conflict ? std::vector{tip.version.number,
                                                  outcome.other.version.number}
                                    : tip.version.Parents()))
          .Raw("bases", JsonNumbers(outcome.bases))
          .Raw("conflicts", JsonPairs(outcome.conflicts))
          .Raw("both_changed", JsonPairs(outcome.both_changed)));
  return conflict ? Answer::kNo : Answer::kDone;
}

}  // namespace

Command MergeCommand() {
  return {
      "merge",
      "Merge a version or a branch into the head, by words",
      "merge charter.md@draft",
      {{"REV", "What to merge, as DOC@OTHER; with --abort, the document"}},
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
