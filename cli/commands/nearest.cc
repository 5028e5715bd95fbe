#include "cli/comparing.h"
#include "cli/operands.h"

namespace stemma {
namespace {

absl::StatusOr<Answer> RunNearest(Context& context) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const auto count, arguments.Count("--count"));
  ASSIGN_OR_RETURN(const CompareSettings settings, ReadSettings(context));
  const Operand text =
      ReadOperand(context, arguments.Get("A"), Operand::Kind::kVersionOrFile);
  const std::string document = arguments.Get("DOC");
  ASSIGN_OR_RETURN(
      const std::vector<Neighbour> nearest,
      context.service().Nearest(text, document, count.value_or(1), settings));
  std::string lines;
  JsonArray entries;
  for (const auto& [version, distance] : nearest) {
    absl::StrAppendFormat(&lines, "%s@%d\t%s\n", Printable(document), version,
                          settings.metric.Format(distance));
    entries.Add(AddValue(JsonObject().Number("version", version),
                         settings.metric, distance)
                    .str());
  }
  PrintExplained(context, settings, lines,
                 JsonObject().Raw("versions", entries.str()));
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
