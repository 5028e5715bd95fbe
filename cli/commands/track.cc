#include "absl/strings/numbers.h"
#include "cli/comparing.h"
#include "cli/estimating.h"

namespace stemma {
namespace {

// "64M" is 64 times 2^20.
absl::StatusOr<int64_t> ParseSize(std::string_view text) {
  const size_t suffix = text.empty()
                            ? std::string_view::npos
                            : std::string_view("KMG").find(text.back());
  const int shift =
      suffix == std::string_view::npos ? 0 : 10 * static_cast<int>(suffix + 1);
  ASSIGN_OR_RETURN(
      const int64_t count,
      ParseCount(text.substr(0, text.size() - (shift == 0 ? 0 : 1))));
  if (count > kMaxBytes >> shift) return kOutOfRange("%s is too large", text);
  return count << shift;
}

// The options that are not the defaults, without their dashes.
std::vector<std::pair<std::string, std::string>> OptionsOf(
    const MetricSpec& spec) {
  const MetricSpec usual;
  std::vector<std::pair<std::string, std::string>> options;
  for (const auto& [name, field] : {std::pair("costs", &MetricSpec::costs),
                                    std::pair("scores", &MetricSpec::scores),
                                    std::pair("gap", &MetricSpec::gap),
                                    std::pair("unit", &MetricSpec::unit),
                                    std::pair("ignore", &MetricSpec::ignore)}) {
    if (spec.*field != usual.*field) options.emplace_back(name, spec.*field);
  }
  return options;
}

JsonObject TrackedJson(const Tracked& tracked, const Metric& metric,
                       bool current) {
  JsonObject object;
  object.String("document", tracked.document)
      .String("against", tracked.against);
  if (!metric.scores()) object.String("costs", tracked.metric.costs);
  object.String("unit", tracked.metric.unit);
  for (const auto& [name, value] : OptionsOf(tracked.metric)) {
    if (name != "costs" && name != "unit") object.String(name, value);
  }
  if (const TrackedSample* sample = tracked.sample()) {
    object.Number("seed", static_cast<int64_t>(sample->seed));
    const ValueEstimate estimate{sample->likely, sample->tree_distance};
    AddEstimate(object, metric,
                current ? std::optional(estimate) : std::nullopt);
  } else if (const TrackedPair* pair = tracked.pair()) {
    AddValue(object, metric,
             current ? std::optional(pair->distance) : std::nullopt);
  } else if (const TrackedIndex* index = tracked.index()) {
    object.Raw("index", JsonObject()
                            .Raw("max", index->max)
                            .Raw("effort", absl::StrFormat("%g", index->effort))
                            .Bool("current", current)
                            .str());
  }
  return object;
}

std::string TrackedLine(const Tracked& tracked, const Metric& metric,
                        bool current) {
  std::string state = "indexed";
  std::string options;
  for (const auto& [name, value] : OptionsOf(tracked.metric)) {
    absl::StrAppendFormat(&options, "\t--%s %s", name, value);
  }
  if (const TrackedSample* sample = tracked.sample()) {
    state = FormatEstimate(metric, sample->likely);
    absl::StrAppendFormat(&options, "\t--estimate --seed %d", sample->seed);
  } else if (const TrackedPair* pair = tracked.pair()) {
    state = metric.Format(pair->distance);
  } else if (const TrackedIndex* index = tracked.index()) {
    absl::StrAppendFormat(&options, "\t--index --max %s --effort %g",
                          index->max, index->effort);
  }
  return Printable(absl::StrFormat("%s\t%s\t%s%s\n", tracked.document,
                                   tracked.against,
                                   current ? state : "out of date", options));
}

absl::StatusOr<Answer> PrintTracked(Context& context,
                                    std::optional<int64_t> budget) {
  ASSIGN_OR_RETURN(const TrackedList list,
                   context.service().ListTracked(budget));
  std::string lines;
  JsonArray entries;
  for (const auto& [tracked, current] : list.entries) {
    ASSIGN_OR_RETURN(const Metric metric, Metric::Parse(tracked.metric));
    lines += TrackedLine(tracked, metric, current);
    entries.Add(TrackedJson(tracked, metric, current).str());
  }
  if (!context.json() && list.bytes != 0) {
    context.Note(absl::StrFormat("alignments take %d of their %d bytes",
                                 list.bytes, list.budget));
  }
  context.PrintLines(lines, JsonObject()
                                .Raw("tracked", entries.str())
                                .Number("bytes", list.bytes)
                                .Number("budget", list.budget));
  return Answer::kDone;
}

absl::StatusOr<Answer> StartTracking(Context& context,
                                     std::optional<int64_t> budget) {
  const Arguments& arguments = context.arguments();
  TrackRequest request{arguments.Get("DOC"), arguments.Get("--against"),
                       arguments.Has("--index"), 1, budget};
  ASSIGN_OR_RETURN(CompareSettings settings, ReadSettings(context));
  if (!request.index) {
    ASSIGN_OR_RETURN(settings.seed, ReadSeed(context, /*sampling=*/true));
  } else if (!settings.max) {
    return kInvalid("--index needs --max, the largest distance to serve");
  }
  if (const std::optional<std::string> text = arguments.Find("--effort");
      text && !(absl::SimpleAtod(*text, &request.effort) &&
                request.effort >= 0 && request.effort <= 1)) {
    return kInvalid("--effort: \"%s\" is not a number from 0 to 1", *text);
  }
  ASSIGN_OR_RETURN(const Tracked tracked,
                   context.service().Track(request, settings));
  PrintExplained(context, settings,
                 TrackedLine(tracked, settings.metric, /*current=*/true),
                 TrackedJson(tracked, settings.metric, /*current=*/true));
  return Answer::kDone;
}

absl::StatusOr<Answer> RunTrack(Context& context) {
  const Arguments& arguments = context.arguments();
  const bool starts = arguments.Has("DOC");
  const bool index = arguments.Has("--index");
  if (!index && (arguments.Has("--max") || arguments.Has("--effort"))) {
    return kInvalid("--max and --effort go with --index");
  }
  if (starts != (arguments.Has("--against") || index) ||
      (index && (arguments.Has("--against") || arguments.Has("--estimate"))) ||
      (starts && arguments.Has("--list")) ||
      !(starts || arguments.Has("--list") || arguments.Has("--budget"))) {
    return kInvalid(
        "give DOC with --against REV or --index, or --list, or --budget SIZE");
  }
  std::optional<int64_t> budget;
  if (arguments.Has("--budget")) {
    ASSIGN_OR_RETURN(
        budget, WithContext(ParseSize(arguments.Get("--budget")), "--budget"));
  }
  return starts ? StartTracking(context, budget)
                : PrintTracked(context, budget);
}

}  // namespace

Command TrackCommand() {
  return {
      "track",
      "Keep a document's alignment with another version current",
      "track charter.md --against 1",
      {{"DOC", "The document, whose head is followed", true}},
      OptionSpecs{
          {"--against", "REV",
           "The other side; another document's head is followed too"},
          {"--index", "",
           "Keep DOC's index under --costs instead, for any nearby text"},
          {"--max", "K", "The largest distance that the index serves"},
          {"--effort", "SHARE",
           "From 0, quick to prepare, to 1 (the default), quick to ask"},
          {"--list", "", "List the tracked pairs and their distances"},
          {"--budget", "SIZE",
           "The room for all alignments, such as 64M; the default is 256M"}} +
          EstimateOptions("Keep only a probabilistic estimate, by sampling") +
          ComparingOptions(),
      RunTrack};
}

}  // namespace stemma
