#include <array>

#include "cli/comparing.h"
#include "cli/versions.h"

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

absl::StatusOr<Answer> RunEdit(Context& context) {
  const Arguments& arguments = context.arguments();
  EditRequest request{.revision = arguments.Get("REV"),
                      .each = arguments.Has("--each"),
                      .document = arguments.Find("--doc"),
                      .against = arguments.Find("--against")};
  ASSIGN_OR_RETURN(request.version, ReadNewVersion(arguments));
  ASSIGN_OR_RETURN(request.script, ReadScript(context));
  ASSIGN_OR_RETURN(const CompareSettings settings, ReadSettings(context));
  ASSIGN_OR_RETURN(const EditResult result,
                   context.service().Edit(request, settings));
  std::string lines;
  JsonArray entries;
  for (const auto& [number, distance] : result.versions) {
    if (context.json()) {
      entries.Add(AddValue(JsonObject().Number("version", number),
                           settings.metric, distance)
                      .str());
    } else {
      absl::StrAppendFormat(
          &lines, "%s@%d%s\n", result.document, number,
          distance ? "\t" + settings.metric.Format(*distance) : "");
    }
  }
  PrintExplained(context, settings, lines,
                 JsonObject().Raw("versions", entries.str()));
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
