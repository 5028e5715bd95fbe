#include "absl/strings/str_replace.h"
#include "cli/comparing.h"
#include "cli/estimating.h"
#include "cli/render/graph.h"
#include "cli/render/log_entry.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

// A day alone stands for its start, or with `end` for its last moment.
absl::StatusOr<int64_t> ReadTimeLimit(const Arguments& arguments,
                                      const std::string& option, bool end) {
  const std::optional<std::string> text = arguments.Find(option);
  if (!text) return end ? INT64_MAX : INT64_MIN;
  ASSIGN_OR_RETURN(const int64_t time, ReadTime(option, *text));
  return time +
         (end && text->find(':') == std::string::npos ? kMillisPerDay - 1 : 0);
}

absl::StatusOr<LogRequest> ReadLogRequest(const Arguments& arguments) {
  if (arguments.Has("--distance") && arguments.Has("--against")) {
    return kInvalid("--distance and --against fill the same column: give one");
  }
  LogRequest request{.start = arguments.Get("DOC"),
                     .against = arguments.Find("--against")};
  request.distances = request.against || arguments.Has("--distance") ||
                      arguments.Has("--estimate");
  auto& [limit, since, until] = request.filter;
  ASSIGN_OR_RETURN(limit, arguments.Count("--max-count"));
  ASSIGN_OR_RETURN(since, ReadTimeLimit(arguments, "--since", /*end=*/false));
  ASSIGN_OR_RETURN(until, ReadTimeLimit(arguments, "--until", /*end=*/true));
  return request;
}

std::string DistanceColumn(const Metric& metric, const Measurement& distance) {
  if (distance.estimate) {
    return FormatEstimate(metric, distance.estimate->bounds);
  }
  return distance.value ? metric.Format(*distance.value) : "-";
}

std::string BesideGraph(const Graph::Row& row, std::string entry) {
  entry.pop_back();
  return row.before + row.first +
         absl::StrReplaceAll(entry, {{"\n", "\n" + row.rest}}) + "\n";
}

absl::StatusOr<Answer> RunLog(Context& context) {
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const LogRequest request, ReadLogRequest(arguments));
  ASSIGN_OR_RETURN(CompareSettings settings, ReadSettings(context));
  ASSIGN_OR_RETURN(settings.seed, ReadSeed(context));
  const Metric& metric = settings.metric;
  std::string lines;
  JsonArray entries;
  Graph graph;
  const auto add = [&](const VersionInfo& info, const Measurement& distance) {
    if (context.json()) {
      JsonObject object = VersionJson(info);
      AddValue(object, metric, distance.value);
      if (settings.estimate) AddEstimate(object, metric, distance.estimate);
      entries.Add(object.str());
      return;
    }
    const std::string column =
        request.distances ? DistanceColumn(metric, distance) : "";
    const std::string text =
        arguments.Has("--long")
            ? LongLogEntry(info, metric.noun(), column, context.colour())
            : ShortLogEntry(info, column, context.colour());
    const Version& version = info.version;
    lines += arguments.Has("--graph")
                 ? BesideGraph(graph.Next(version.number, version.parent), text)
                 : text;
  };
  RETURN_IF_ERROR(context.service().Log(request, settings, add));
  PrintExplained(context, settings, lines,
                 JsonObject().Raw("versions", entries.str()));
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
