#include "absl/strings/str_replace.h"
#include "cli/comparing.h"
#include "cli/estimating.h"
#include "cli/render/graph.h"
#include "cli/render/log_entry.h"
#include "core/base/status.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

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
    if (guess) return FormatGuess(metric, guess->bounds);
    if (value) return metric.Format(*value);
    return shown_ ? "-" : "";
  }

 private:
  Comparator& comparator_;
  Estimator estimator_;
  std::optional<Text> fixed_;
  bool estimated_;
  bool shown_;
};

// A day alone stands for its start, or with `end` for its last moment.
absl::StatusOr<int64_t> ReadTimeLimit(const Arguments& arguments,
                                      const std::string& option, bool end) {
  const std::optional<std::string> text = arguments.Find(option);
  if (!text) return end ? INT64_MAX : INT64_MIN;
  ASSIGN_OR_RETURN(const int64_t time, ReadTime(option, *text));
  return time +
         (end && text->find(':') == std::string::npos ? kMillisPerDay - 1 : 0);
}

// Those to list, newest first.
absl::StatusOr<std::vector<Version>> ChooseVersions(const Arguments& arguments,
                                                    Store& store,
                                                    const Revision& start) {
  ASSIGN_OR_RETURN(const std::optional<int64_t> limit,
                   arguments.Count("--max-count"));
  ASSIGN_OR_RETURN(const int64_t since,
                   ReadTimeLimit(arguments, "--since", /*end=*/false));
  ASSIGN_OR_RETURN(const int64_t until,
                   ReadTimeLimit(arguments, "--until", /*end=*/true));
  const bool everything = arguments.Get("DOC") == start.document.name;
  std::vector<Version> versions;
  for (int64_t number = everything ? start.document.versions
                                   : start.version.number;
       number != 0 && std::ssize(versions) != limit;) {
    ASSIGN_OR_RETURN(Version version,
                     store.catalog().GetVersion(start.document, number));
    number = everything ? number - 1 : version.parent;
    const int64_t time = version.stamp.unix_millis;
    if (time >= since && time <= until) versions.push_back(std::move(version));
  }
  return versions;
}

std::string BesideGraph(const Graph::Row& row, std::string entry) {
  entry.pop_back();
  return row.before + row.first +
         absl::StrReplaceAll(entry, {{"\n", "\n" + row.rest}}) + "\n";
}

absl::StatusOr<Answer> RunLog(Context& context) {
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--distance") && arguments.Has("--against")) {
    return kInvalid("--distance and --against fill the same column: give one");
  }
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const Revision start, Resolve(*store, arguments.Get("DOC")));
  RETURN_IF_ERROR(CheckWhole(start));
  const Document& document = start.document;
  ASSIGN_OR_RETURN(const std::vector<Version> versions,
                   ChooseVersions(arguments, *store, start));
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
  Graph graph;
  double done = 0;
  for (const Version& version : versions) {
    context.progress().Update(done++ / static_cast<double>(versions.size()));
    LogEntry entry{document, version, LabelsOf(labels, version.number)};
    JsonObject object =
        context.json() ? VersionJson(version, entry.labels) : JsonObject();
    ASSIGN_OR_RETURN(
        entry.distance,
        WithContext(column.Of(document, version, object),
                    absl::StrFormat("%s@%d", document.name, version.number)));
    if (context.json()) {
      entries.Add(object.str());
      continue;
    }
    const std::string text =
        arguments.Has("--long")
            ? entry.Long(comparator.metric().noun(), context.colour())
            : entry.Short(context.colour());
    lines += arguments.Has("--graph")
                 ? BesideGraph(graph.Next(version.number, version.parent), text)
                 : text;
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
              {"-n,--max-count", "COUNT", "List at most COUNT versions"},
              {"--since", "TIME", "List only those from this day or time on"},
              {"--until", "TIME", "List only those up to this day or time"},
              {"-l,--long", "", "Give the author and the whole message too"},
              {"--graph", "", "Draw the forks"}} +
              EstimateOptions("Give quick bounds for the distances, to the "
                              "parents unless --against is given") +
              ComparingOptions(),
          RunLog,
          Printing::kPaged};
}

}  // namespace stemma
