#include "absl/strings/str_join.h"
#include "cli/erasing.h"
#include "cli/tables.h"
#include "cli/versions.h"
#include "versioning/upkeep/drop_version.h"

namespace stemma {
namespace {

// No lock is held during a question, so the service checks afterwards that
// things are still as they were shown.
absl::StatusOr<Answer> DropDocument(Context& context, Document document) {
  const Arguments& arguments = context.arguments();
  const bool dry_run = arguments.Has("--dry-run");
  const auto described = [&] {
    return absl::StrFormat("%s, with %s", Printable(document.name),
                           Counted(document.kept_versions(), "version"));
  };
  std::optional<Document> shown;
  if (ShouldAsk(context)) {
    if (!Confirm("Drop " + described() + ", for good?")) {
      return kRefused("nothing was dropped");
    }
    shown = document;
  }
  if (!dry_run) {
    ASSIGN_OR_RETURN(document,
                     context.service().Drop(arguments.Get("DOC"),
                                            arguments.Find("--expect"), shown));
  }
  JsonObject json;
  json.String("document", document.name)
      .Number("dropped", document.kept_versions());
  if (dry_run) json.Bool("dry_run", true);
  context.Print(
      WrappedForReader(context, dry_run ? "would drop " + described()
                                        : "dropped " + described() +
                                              "; `stemma gc` frees the room"),
      json);
  return Answer::kDone;
}

// A line for each other thing that changes.
std::string DescribeDrop(const VersionDrop& drop) {
  const auto name = [&](int64_t number) {
    return absl::StrFormat("%s@%d", drop.document, number);
  };
  const bool orphans = drop.parent == 0;
  std::string lines;
  for (const int64_t child : drop.children) {
    absl::StrAppendFormat(
        &lines, "  %s %s\n", name(child),
        orphans ? "loses that parent" : "follows " + name(drop.parent));
  }
  if (drop.new_head != 0) {
    absl::StrAppendFormat(&lines, "  the head moves to %s\n",
                          name(drop.new_head));
  }
  for (const std::string& tag : drop.tags) {
    absl::StrAppendFormat(&lines, "  the tag %s goes\n", tag);
  }
  for (const std::string& branch : drop.branches) {
    absl::StrAppendFormat(&lines, "  the branch %s %s\n", branch,
                          orphans ? "goes" : "moves to " + name(drop.parent));
  }
  if (drop.snapshots > 0) {
    absl::StrAppendFormat(
        &lines, "  the snapshots that hold it %s\n",
        orphans ? "lose the file" : "get " + name(drop.parent));
  }
  if (drop.ended_pairs > 0) {
    absl::StrAppendFormat(&lines, "  tracking ends for %s\n",
                          Counted(drop.ended_pairs, "pair"));
  }
  return Printable(lines);
}

JsonObject DropJson(const VersionDrop& drop, bool dry_run) {
  const auto if_set = [](int64_t number) {
    return number == 0 ? std::nullopt : std::optional(number);
  };
  return JsonObject()
      .String("document", drop.document)
      .Number("dropped", 1)
      .Number("version", drop.number)
      .Bool("dry_run", dry_run)
      .Number("parent", if_set(drop.parent))
      .Number("new_head", if_set(drop.new_head))
      .Raw("children", "[" + absl::StrJoin(drop.children, ",") + "]")
      .Raw("tags", JsonStrings(drop.tags))
      .Raw("branches", JsonStrings(drop.branches))
      .Number("snapshots", drop.snapshots)
      .Number("untracked", drop.ended_pairs)
      .Raw("text_kept_in", VersionsJson(drop.heirs))
      .Bool("in_file", drop.file_has_it);
}

void NoteWhatStays(Context& context, const VersionDrop& drop) {
  if (!drop.heirs.empty()) {
    context.Note(absl::StrFormat(
        "text that it added stays in %s; `stemma redact` takes a passage out "
        "of every version",
        FormatVersions(drop.heirs)));
  }
  if (drop.file_has_it) {
    context.Note(absl::StrFormat(
        "the file %s still has its text; `stemma restore --force %s` "
        "overwrites that",
        drop.document, drop.document));
  }
}

absl::StatusOr<Answer> DropOneVersion(Context& context) {
  const Arguments& arguments = context.arguments();
  const bool dry_run = arguments.Has("--dry-run");
  const auto drop = [&](bool only_plan, const VersionDrop* shown) {
    return context.service().DropVersion(
        arguments.Get("DOC"), arguments.Find("--expect"), only_plan, shown);
  };
  const auto name = [](const VersionDrop& plan) {
    return absl::StrFormat("%s@%d", Printable(plan.document), plan.number);
  };
  if (ShouldAsk(context)) {
    ASSIGN_OR_RETURN(const VersionDrop shown, drop(true, nullptr));
    NoteWhatStays(context, shown);
    context.progress().Clear();
    if (!Confirm(absl::StrFormat("This drops %s\n%sErase it for good?",
                                 name(shown), DescribeDrop(shown)))) {
      return kRefused("nothing was dropped");
    }
    RETURN_IF_ERROR(drop(false, &shown).status());
    context.Print("dropped " + name(shown), {});
    return Answer::kDone;
  }
  ASSIGN_OR_RETURN(const VersionDrop done, drop(dry_run, nullptr));
  context.PrintLines(
      WrappedForReader(
          context,
          absl::StrFormat("%s %s\n%s", dry_run ? "would drop" : "dropped",
                          name(done), DescribeDrop(done))),
      DropJson(done, dry_run));
  NoteWhatStays(context, done);
  return Answer::kDone;
}

absl::StatusOr<Answer> RunDrop(Context& context) {
  const std::string name = context.arguments().Get("DOC");
  absl::StatusOr<Document> document = context.service().PreviewDrop(name);
  // A document's name may itself hold an "@", and then that is meant.
  if (absl::IsNotFound(document.status()) &&
      name.find('@') != std::string::npos) {
    return DropOneVersion(context);
  }
  RETURN_IF_ERROR(document.status());
  return DropDocument(context, *std::move(document));
}

}  // namespace

Command DropCommand() {
  return {"drop",
          "Remove one version, or a whole document, for good",
          "drop notes.md@3",
          {{"DOC", "A version, or a document; its file stays"}},
          OptionSpecs{ExpectOption()} + ErasingOptions(),
          RunDrop};
}

}  // namespace stemma
