#include "versioning/upkeep/redact.h"

#include "absl/strings/ascii.h"
#include "cli/erasing.h"
#include "cli/tables.h"

namespace stemma {
namespace {

absl::StatusOr<RedactRequest> ReadRedactRequest(Context& context) {
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--text") == arguments.Has("--text-file")) {
    return kInvalid("give the passage with either --text or --text-file");
  }
  RedactRequest request{arguments.Get("DOC"), arguments.Get("--text"),
                        arguments.Get("--with"), arguments.Has("--parts")};
  if (request.document == "." || request.document == "./") {
    request.document.reset();
  }
  if (const auto file = arguments.Find("--text-file")) {
    ASSIGN_OR_RETURN(std::string bytes, context.ReadInput(*file));
    ASSIGN_OR_RETURN(Decoded decoded, Decode(std::move(bytes)));
    request.text = std::move(decoded.text);
    // Pasting and saving add white space, and the passage may stand without it.
    if (!decoded.binary) absl::StripAsciiWhitespace(&request.text);
  }
  return request;
}

// A line for each thing that changes, and one for the archives that cannot.
std::string DescribeRedaction(const Redaction& plan) {
  std::string lines;
  for (const VersionRanges& versions : plan.versions) {
    absl::StrAppendFormat(&lines, "  the text of %s\n",
                          FormatVersions(versions));
  }
  const auto add = [&](int64_t count, std::string_view noun,
                       std::string_view rest) {
    if (count == 0) return;
    absl::StrAppendFormat(&lines, "  %s%s\n", Counted(count, noun), rest);
  };
  add(plan.stamps, "log message", ", or the author's name beside it");
  for (const std::string& name : plan.renamed_labels) {
    absl::StrAppendFormat(&lines, "  a tag or branch, which becomes %s\n",
                          Printable(name));
  }
  add(plan.removed_labels, "label", " with no usable name left, removed");
  add(plan.paths, "path", " in snapshots");
  add(plan.ended_pairs, "tracked pair", ", ended");
  if (!plan.zipped.empty()) {
    lines += "not redacted: " + FormatVersions(plan.zipped) + "\n";
  }
  return lines;
}

std::string RedactionHeading(const Redaction& plan, std::string_view verb) {
  int64_t versions = 0;
  for (const VersionRanges& entry : plan.versions) {
    for (const auto& [first, last] : entry.ranges) versions += last - first + 1;
  }
  return absl::StrFormat("%s %s in %s", verb,
                         Counted(plan.occurrences, "occurrence"),
                         Counted(versions, "version"));
}

void NoteWhereItStays(Context& context, const Redaction& plan) {
  if (!plan.zipped.empty()) {
    const auto& [document, ranges] = plan.zipped.front();
    context.Note(absl::StrFormat(
        "the store still holds the passage in %s: a zipped file, such as a "
        "Word file, cannot be redacted; commit one without the passage, and "
        "remove each of those versions, as with `stemma drop %s@%d`",
        FormatVersions(plan.zipped), document, ranges.front().first));
  }
  if (!plan.unsearched.empty()) {
    context.Note(absl::StrFormat(
        "some of %s could not be searched, being compressed, encrypted or "
        "damaged, and may hold the passage; `stemma drop` removes a version",
        FormatVersions(plan.unsearched)));
  }
  if (DescribeRedaction(plan).empty()) {
    context.Note(absl::StrFormat(
        "the passage was not found in %s; it must match exactly",
        context.arguments().Get("DOC")));
  }
  if (!plan.holders.empty()) {
    context.Note(absl::StrFormat(
        "the store still holds the passage in %s; `stemma redact .` covers "
        "every document",
        FormatVersions(plan.holders)));
  }
  if (plan.snapshots_hold_it) {
    context.Note(
        "the store still holds the passage in a snapshot's message, tag or "
        "path; `stemma redact .` covers those");
  }
  for (const std::string& name : plan.names) {
    context.Note(absl::StrFormat(
        "the name %s still holds the passage; `stemma mv` or `stemma drop` "
        "that document, and redact again",
        name));
  }
  if (!plan.parts.empty()) {
    context.Note(absl::StrFormat(
        "much of the passage stays in %s, from when it was typed or edited; "
        "to cut that too, redact it, or its longest remnant, with --parts",
        FormatVersions(plan.parts)));
  }
  for (const std::string& name : plan.files) {
    context.Note(absl::StrFormat(
        "the file %s still holds the passage, and a commit would store it "
        "again; edit the file",
        name));
  }
}

JsonObject RedactionJson(const Redaction& plan, bool dry_run) {
  return JsonObject()
      .Bool("dry_run", dry_run)
      .Number("occurrences", plan.occurrences)
      .Raw("changed", VersionsJson(plan.versions))
      .Number("messages", plan.stamps)
      .Raw("renamed_labels", JsonStrings(plan.renamed_labels))
      .Number("removed_labels", plan.removed_labels)
      .Number("paths", plan.paths)
      .Number("untracked", plan.ended_pairs)
      .Raw("remains", JsonObject()
                          .Raw("documents", VersionsJson(plan.holders))
                          .Bool("snapshots", plan.snapshots_hold_it)
                          .Raw("names", JsonStrings(plan.names))
                          .Raw("parts", VersionsJson(plan.parts))
                          .Raw("files", JsonStrings(plan.files))
                          .Raw("zipped", VersionsJson(plan.zipped))
                          .Raw("unsearched", VersionsJson(plan.unsearched))
                          .str());
}

absl::StatusOr<Answer> RunRedact(Context& context) {
  ASSIGN_OR_RETURN(const RedactRequest request, ReadRedactRequest(context));
  Service& service = context.service();
  if (ShouldAsk(context)) {
    ASSIGN_OR_RETURN(const Redaction shown, service.Redact(request, true));
    NoteWhereItStays(context, shown);
    context.progress().Clear();
    if (!Confirm(absl::StrFormat("%s\n%sRewrite the store, for good?",
                                 RedactionHeading(shown, "This redacts"),
                                 DescribeRedaction(shown)))) {
      return kRefused("nothing was redacted");
    }
    RETURN_IF_ERROR(service.Redact(request, false, &shown).status());
    context.Print(RedactionHeading(shown, "redacted"), {});
    return shown.zipped.empty() ? Answer::kDone : Answer::kNo;
  }
  const bool dry_run = context.arguments().Has("--dry-run");
  ASSIGN_OR_RETURN(const Redaction done, service.Redact(request, dry_run));
  context.PrintLines(
      RedactionHeading(done, dry_run ? "would redact" : "redacted") + "\n" +
          WrappedForReader(context, DescribeRedaction(done)),
      RedactionJson(done, dry_run));
  NoteWhereItStays(context, done);
  return done.zipped.empty() ? Answer::kDone : Answer::kNo;
}

}  // namespace

Command RedactCommand() {
  return {
      "redact",
      "Take a passage out of every version, and off the disk",
      "redact notes.md --text hunter2 --with '[password]'",
      {{"DOC", "The document, or . for the whole store"}},
      OptionSpecs{{"--text", "TEXT", "The passage"},
                  {"--text-file", "FILE",
                   "The passage, from a file or - for standard input"},
                  {"--with", "TEXT", "Its replacement; the default is none"},
                  {"--parts", "",
                   "Also cut what other versions have of it, as when it "
                   "was half typed"}} +
          ErasingOptions(),
      RunRedact};
}

}  // namespace stemma
