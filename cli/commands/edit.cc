#include <array>

#include "cli/comparing.h"
#include "cli/versions.h"
#include "core/base/status.h"
#include "versioning/history/script.h"

namespace stemma {
namespace {

using Kind = Operation::Kind;

// An operation's flag, and the one other flag that it needs.
struct FlagForm {
  std::string_view flag;
  Kind kind;
  std::string_view needs;
};

constexpr std::array<FlagForm, 5> kForms = {
    {{"--insert", Kind::kInsert, "--at"},
     {"--delete", Kind::kDelete, ""},
     {"--replace", Kind::kReplace, "--text"},
     {"--copy", Kind::kCopy, "--at"},
     {"--move", Kind::kMove, "--at"}}};

// `form` is null for a script.
absl::Status CheckCompanions(const Arguments& arguments, const FlagForm* form) {
  const std::string_view main = form == nullptr ? "a script" : form->flag;
  for (const std::string_view flag :
       {"--at", "--text", "--source", "--length"}) {
    const bool needed = form != nullptr && flag == form->needs;
    const bool allowed = needed || (main == "--copy" && flag != "--text");
    if (needed && !arguments.Has(flag)) {
      return kInvalid("%s needs %s", main, flag);
    }
    if (!allowed && arguments.Has(flag)) {
      return kInvalid("%s does not go with %s", flag, main);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Operation> ReadFlagForm(const Arguments& arguments,
                                       const FlagForm& form) {
  Operation operation{form.kind};
  if (form.kind == Kind::kInsert) {
    operation.text = arguments.Get(form.flag);
  } else {
    operation.text = arguments.Get("--text");
    ASSIGN_OR_RETURN(
        operation.range,
        WithContext(ParseRange(arguments.Get(form.flag)), form.flag));
  }
  ASSIGN_OR_RETURN(const std::optional<int64_t> at, arguments.Count("--at"));
  operation.at = at.value_or(0);
  ASSIGN_OR_RETURN(operation.length, arguments.Count("--length"));
  operation.source = arguments.Find("--source");
  return operation;
}

absl::StatusOr<Script> ReadScript(Context& context) {
  const Arguments& arguments = context.arguments();
  const FlagForm* form = nullptr;
  int given = arguments.Has("SCRIPT") ? 1 : 0;
  for (const FlagForm& candidate : kForms) {
    if (!arguments.Has(candidate.flag)) continue;
    form = &candidate;
    ++given;
  }
  if (given != 1) {
    return kInvalid(
        "give either a SCRIPT or one of --insert, --delete, --replace, --copy "
        "and --move");
  }
  RETURN_IF_ERROR(CheckCompanions(arguments, form));
  if (form == nullptr) {
    const std::string file = arguments.Get("SCRIPT");
    ASSIGN_OR_RETURN(std::string text,
                     context.ReadInput(file, kMaxScriptBytes));
    return ParseScriptOrPatch(std::move(text), file == "-" ? "" : file);
  }
  ASSIGN_OR_RETURN(Operation operation, ReadFlagForm(arguments, *form));
  return Script{{std::move(operation)}};
}

absl::StatusOr<Lineage> StartLineage(const Arguments& arguments, Store& store,
                                     Revision parent) {
  const std::optional<std::string> document = arguments.Find("--doc");
  if (!document || *document == parent.document.name) {
    return Lineage::From(store, std::move(parent), arguments.Get("--branch"));
  }
  RETURN_IF_ERROR(CheckWhole(parent));
  return Lineage::Of(store, *document, parent.Name(),
                     arguments.Get("--branch"));
}

// Nothing is printed until the versions are stored.
struct Report {
  std::string lines;
  JsonObject object;
};

absl::StatusOr<Report> Apply(Context& context, Store& store,
                             const Script& script, const Stamp& stamp) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const Revision edited, Resolve(store, arguments.Get("REV")));
  ASSIGN_OR_RETURN(Lineage lineage, StartLineage(arguments, store, edited));
  RETURN_IF_ERROR(CheckExpected(context, store, lineage.tip().document.name,
                                lineage.tip().branch));
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, store, Pairs::kMany));
  std::optional<Text> fixed;
  if (const std::optional<std::string> against = arguments.Find("--against")) {
    ASSIGN_OR_RETURN(const Revision revision,
                     ResolveNear(store, lineage.tip().document, *against));
    fixed = revision.AsText();
    const Text parent = lineage.tip().AsText();
    RETURN_IF_ERROR(comparator.StartFrom(
        *fixed, parent, {fixed->content.root, parent.content.root}));
  }
  Report report;
  JsonArray versions;
  const auto made = [&](double share) -> absl::Status {
    const Revision& tip = lineage.tip();
    std::optional<int64_t> distance;
    if (fixed) {
      ASSIGN_OR_RETURN(distance, comparator.Follow(
                                     *fixed, {.content = tip.version.content}));
    }
    if (context.json()) {
      versions.Add(AddValue(JsonObject().Number("version", tip.version.number),
                            comparator.metric(), distance)
                       .str());
    } else {
      report.lines +=
          tip.Name() +
          (distance ? "\t" + comparator.metric().Format(*distance) : "") + "\n";
    }
    context.progress().Update(share);
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(
      const std::vector<std::string> notes,
      ApplyScript(store, lineage, script, stamp,
                  {arguments.Has("--each"), edited.document.name}, made));
  for (const std::string& note : notes) context.Note(note);
  if (const absl::Status saved = comparator.Save(); !saved.ok()) {
    context.Note(
        absl::StrFormat("the alignment was not stored: %s", saved.message()));
  }
  report.object.Raw("versions", versions.str());
  Explain(context, comparator, report.object);
  return report;
}

absl::StatusOr<Answer> RunEdit(Context& context) {
  ASSIGN_OR_RETURN(const Stamp stamp, ReadStamp(context));
  ASSIGN_OR_RETURN(const Script script, ReadScript(context));
  Report report;
  RETURN_IF_ERROR(
      context.Update(Access::kWrite, [&](Store& store) -> absl::Status {
        ASSIGN_OR_RETURN(report, Apply(context, store, script, stamp));
        return absl::OkStatus();
      }));
  context.PrintLines(report.lines, report.object);
  return Answer::kDone;
}

}  // namespace

Command EditCommand() {
  return {
      "edit",
      "Make a new version by editing a stored one",
      "edit charter.md --copy 0:120 --at 4000 -m \"Repeat the preamble\"",
      {{"REV", "The version to edit; a bare DOC is its head"},
       {"SCRIPT",
        "Operations as JSON Lines, or a unified diff: a file, or - for "
        "standard input",
        true}},
      OptionSpecs{{"--insert", "TEXT", "Insert TEXT at --at"},
                  {"--delete", "FROM:TO", "Delete a range"},
                  {"--replace", "FROM:TO", "Replace a range by --text"},
                  {"--copy", "FROM:TO", "Copy a range to --at"},
                  {"--move", "FROM:TO", "Move a range to --at"},
                  {"--at", "POSITION", "Where the text goes"},
                  {"--text", "TEXT", "The replacement"},
                  {"--source", "REV", "Copy from this version"},
                  {"--length", "N", "Repeat or cut the copy to N characters"},
                  {"--each", "", "Make a version for each operation"},
                  {"--against", "REV", "Also print the distance from REV"},
                  {"--doc", "NAME", "Put the result in another document"}} +
          NewVersionOptions() + ComparingOptions(),
      RunEdit};
}

}  // namespace stemma
