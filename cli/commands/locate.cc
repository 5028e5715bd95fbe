#include "cli/comparing.h"
#include "cli/operands.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunLocate(Context& context) {
  const auto operand = [&](std::string_view name) {
    return ReadOperand(context, context.arguments().Get(name),
                       Operand::Kind::kVersionOrFile);
  };
  ASSIGN_OR_RETURN(const CompareSettings settings, ReadSettings(context));
  ASSIGN_OR_RETURN(
      const auto located,
      context.service().Locate(operand("FRAGMENT"), operand("REV"), settings));
  const auto& [name, found] = located;
  JsonObject result;
  result.Number("start", found.begin).Number("end", found.end);
  PrintExplained(
      context, settings,
      Printable(absl::StrFormat("%s[%d:%d]\t%s\n", name, found.begin, found.end,
                                settings.metric.Format(found.distance))),
      AddValue(result, settings.metric, found.distance));
  return Answer::kDone;
}

}  // namespace

Command LocateCommand() {
  return {
      "locate",
      "Find where a fragment fits best in a version",
      "locate 'charter.md@1[120:300]' charter.md",
      {{"FRAGMENT", "What to look for: DOC@VERSION[BEGIN:END], a file, or -"},
       {"REV", "Where to look; a bare DOC is its head"}},
      ComparingOptions(),
      RunLocate};
}

}  // namespace stemma
