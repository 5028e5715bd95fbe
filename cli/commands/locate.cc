#include "cli/comparing.h"
#include "cli/operands.h"
#include "core/base/status.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunLocate(Context& context) {
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(
      const Text fragment,
      LoadVersionOrFile(context, *store, context.arguments().Get("FRAGMENT")));
  ASSIGN_OR_RETURN(
      const Text text,
      LoadVersionOrFile(context, *store, context.arguments().Get("REV")));
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, *store, Pairs::kOne));
  ASSIGN_OR_RETURN(const Location found, comparator.BestFit(fragment, text));
  JsonObject result;
  result.Number("start", found.begin).Number("end", found.end);
  AddValue(result, comparator.metric(), found.distance);
  Explain(context, comparator, result);
  context.Print(Printable(absl::StrFormat(
                    "%s[%d:%d]\t%s", text.name, found.begin, found.end,
                    comparator.metric().Format(found.distance))),
                result);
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
