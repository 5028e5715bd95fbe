#include "absl/strings/str_join.h"
#include "cli/comparing.h"
#include "cli/estimating.h"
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

// What each version is compared with, and how.
class DistanceColumn {
 public:
  DistanceColumn(const Arguments& arguments, Comparator& comparator,
                 std::optional<Text> fixed, std::optional<uint64_t> seed)
      : comparator_(comparator),
        estimator_(&comparator, seed),
        fixed_(std::move(fixed)),
        estimated_(arguments.Has("--estimate")),
        shown_(fixed_ || estimated_ || arguments.Has("--distance")) {}

  // Adds its fields to `entry`, and returns its text.
  absl::StatusOr<std::string> Of(const Document& document,
                                 const Version& version, JsonObject& entry) {
    const Metric& metric = comparator_.metric();
    std::optional<Text> from = fixed_;
    if (!from && shown_ && version.parent != 0) {
      ASSIGN_OR_RETURN(
          const Version parent,
          comparator_.store().catalog().GetVersion(document, version.parent));
      from = Text{.content = parent.content};
    }
    const Text to{.content = version.content};
    std::optional<int64_t> value;
    std::optional<Guess> guess;
    if (from && estimated_) {
      ASSIGN_OR_RETURN(guess, estimator_.Between(*from, to));
    } else if (fixed_) {
      ASSIGN_OR_RETURN(value, comparator_.Follow(*from, to));
    } else if (from) {
      ASSIGN_OR_RETURN(value, comparator_.Distance(*from, to));
    }
    AddValue(entry, metric, value);
    if (estimated_) AddGuess(entry, metric, guess);
    if (guess) return FormatGuess(metric, guess->bounds) + "\t";
    if (value) return metric.Format(*value) + "\t";
    return shown_ ? "-\t" : "";
  }

 private:
  Comparator& comparator_;
  Estimator estimator_;
  std::optional<Text> fixed_;
  bool estimated_;
  bool shown_;
};

absl::StatusOr<Answer> RunLog(Context& context) {
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--distance") && arguments.Has("--against")) {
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
  ASSIGN_OR_RETURN(const std::optional<uint64_t> seed, ReadSeed(context));
  DistanceColumn column(arguments, comparator, std::move(fixed), seed);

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
    const LabelNames names = LabelsOf(labels, number);
    JsonObject entry =
        context.json() ? VersionJson(version, names) : JsonObject();
    ASSIGN_OR_RETURN(const std::string distance,
                     WithContext(column.Of(document, version, entry), name));
    if (context.json()) {
      entries.Add(entry.str());
    } else {
      lines += Line(name, document, version, names, distance);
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
              EstimateOptions("Give quick bounds for the distances, to the "
                              "parents unless --against is given") +
              ComparingOptions(),
          RunLog};
}

}  // namespace stemma
