#include "absl/strings/str_join.h"
#include "cli/comparing.h"
#include "cli/versions.h"
#include "core/base/status.h"
#include "versioning/time.h"

namespace stemma {
namespace {

std::string Line(const std::string& name, const Document& document,
                 const Version& version, const LabelNames& labels,
                 const std::string& distance) {
  std::vector<std::string> names = labels.branches;
  names.insert(names.end(), labels.tags.begin(), labels.tags.end());
  if (version.number == document.head) names.insert(names.begin(), "head");
  if (version.parent != version.number - 1 && version.parent != 0) {
    names.push_back(absl::StrFormat("from %d", version.parent));
  }
  std::string note =
      names.empty() ? "" : "(" + absl::StrJoin(names, ", ") + ")";
  const std::string& message = version.stamp.message;
  if (!message.empty()) {
    note += (note.empty() ? "" : " ") + message.substr(0, message.find('\n'));
  }
  return Printable(absl::StrFormat(
      "%s\t%s%s\t%s%s%s\n", name, distance,
      FormatTime(version.stamp.unix_millis),
      DescribeLength(version.content.length(), version.content.unit()),
      note.empty() ? "" : "\t", note));
}

absl::StatusOr<std::optional<int64_t>> DistanceToParent(
    Comparator& comparator, const Document& document, const Version& version) {
  if (version.parent == 0) return std::nullopt;
  ASSIGN_OR_RETURN(
      const Version parent,
      comparator.store().catalog().GetVersion(document, version.parent));
  return comparator.Distance({.content = parent.content},
                             {.content = version.content});
}

absl::StatusOr<Answer> Run(Context& context) {
  const Arguments& arguments = context.arguments();
  const bool to_parent = arguments.Has("--distance");
  if (to_parent && arguments.Has("--against")) {
    return kInvalid("--distance and --against fill the same column: give one");
  }
  ASSIGN_OR_RETURN(const std::optional<int64_t> limit,
                   arguments.Count("--max-count"));
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const Revision start, Resolve(*store, arguments.Get("DOC")));
  RETURN_IF_ERROR(CheckWhole(start));
  const Document& document = start.document;
  const bool everything = arguments.Get("DOC") == document.name;
  ASSIGN_OR_RETURN(const std::vector<Label> labels,
                   store->catalog().ListLabels(document));
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, *store, Pairs::kMany));
  std::optional<Text> fixed;
  if (const std::optional<std::string> against = arguments.Find("--against")) {
    ASSIGN_OR_RETURN(const Revision revision,
                     ResolveNear(*store, document, *against));
    fixed = revision.AsText();
  }

  std::string lines;
  JsonArray entries;
  int64_t number = everything ? document.versions : start.version.number;
  const int64_t count = std::min(number, limit.value_or(number));
  for (int64_t done = 0; done < count && number != 0; ++done) {
    context.progress().Update(static_cast<double>(done) /
                              static_cast<double>(count));
    ASSIGN_OR_RETURN(const Version version,
                     store->catalog().GetVersion(document, number));
    const std::string name = absl::StrFormat("%s@%d", document.name, number);
    std::optional<int64_t> distance;
    if (fixed) {
      ASSIGN_OR_RETURN(
          distance,
          WithContext(comparator.Follow(*fixed, {.content = version.content}),
                      name));
    } else if (to_parent) {
      ASSIGN_OR_RETURN(
          distance,
          WithContext(DistanceToParent(comparator, document, version), name));
    }
    const LabelNames names = LabelsOf(labels, number);
    if (context.json()) {
      JsonObject entry = VersionJson(version, names);
      entries.Add(AddValue(entry, comparator.metric(), distance).str());
    } else {
      const std::string column =
          distance ? comparator.metric().Format(*distance) + "\t" : "-\t";
      lines += Line(name, document, version, names,
                    fixed || to_parent ? column : "");
    }
    number = everything ? number - 1 : version.parent;
  }
  PrintVersions(context, comparator, lines, entries);
  return Answer::kDone;
}

}  // namespace

Command LogCommand() {
  return {"log",
          "List a document's versions, newest first",
          "log charter.md --against 1",
          {{"DOC",
            "The document; DOC@VERSION lists that version and its ancestors"}},
          OptionSpecs{
              {"--distance", "", "Add each version's distance from its parent"},
              {"--against", "REV", "Add each version's distance from REV"},
              {"-n,--max-count", "COUNT", "List at most COUNT versions"}} +
              ComparingOptions(),
          Run};
}

}  // namespace stemma
