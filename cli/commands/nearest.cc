#include "cli/comparing.h"
#include "cli/operands.h"
#include "core/base/status.h"
#include "versioning/compare/survey.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunNearest(Context& context) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const std::optional<int64_t> count,
                   arguments.Count("--count"));
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const Document document,
                   FindDocument(*store, arguments.Get("DOC")));
  ASSIGN_OR_RETURN(const Text text,
                   LoadVersionOrFile(context, *store, arguments.Get("A")));
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, *store, Pairs::kMany));
  ASSIGN_OR_RETURN(const std::vector<Neighbour> nearest,
                   Nearest(comparator, text, document, count.value_or(1),
                           context.OnProgress()));
  std::string lines;
  JsonArray entries;
  for (const auto& [version, distance] : nearest) {
    absl::StrAppendFormat(&lines, "%s@%d\t%s\n", Printable(document.name),
                          version, comparator.metric().Format(distance));
    entries.Add(AddValue(JsonObject().Number("version", version),
                         comparator.metric(), distance)
                    .str());
  }
  PrintVersions(context, comparator, lines, entries);
  return Answer::kDone;
}

}  // namespace

Command NearestCommand() {
  return {
      "nearest",
      "Find the versions closest to a text",
      "nearest found-on-a-stick.md charter.md -n 3",
      {{"A", "A version or a fragment of one, a file, or - for standard input"},
       {"DOC", "The document to search"}},
      OptionSpecs{
          {"-n,--count", "COUNT", "How many to list; the default is 1"}} +
          ComparingOptions(),
      RunNearest};
}

}  // namespace stemma
