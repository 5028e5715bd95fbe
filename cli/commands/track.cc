#include "absl/strings/numbers.h"
#include "cli/comparing.h"
#include "cli/estimating.h"
#include "cli/operands.h"
#include "core/base/status.h"
#include "versioning/compare/tracking.h"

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
    const TrackedPair& pair) {
  const MetricSpec& spec = pair.metric;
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

JsonObject PairJson(const TrackedPair& pair, const Metric& metric,
                    bool current) {
  JsonObject object;
  object.String("document", pair.document).String("against", pair.against);
  if (!metric.scores()) object.String("costs", pair.metric.costs);
  object.String("unit", pair.metric.unit);
  for (const auto& [name, value] : OptionsOf(pair)) {
    if (name != "costs" && name != "unit") object.String(name, value);
  }
  if (pair.seed) {
    object.Number("seed", static_cast<int64_t>(*pair.seed));
    return AddGuess(object, metric,
                    current ? std::optional(Guess{pair.likely, pair.distance})
                            : std::nullopt);
  }
  if (pair.index_max.empty()) {
    return AddValue(object, metric,
                    current ? std::optional(pair.distance) : std::nullopt);
  }
  return object.Raw("index",
                    JsonObject()
                        .Raw("max", pair.index_max)
                        .Raw("effort", absl::StrFormat("%g", pair.index_effort))
                        .Bool("current", current)
                        .str());
}

std::string PairLine(const TrackedPair& pair, const Metric& metric,
                     bool current) {
  const bool index = !pair.index_max.empty();
  std::string state = index ? "indexed" : metric.Format(pair.distance);
  if (pair.seed) state = FormatGuess(metric, pair.likely);
  std::string line = absl::StrFormat("%s\t%s\t%s", pair.document, pair.against,
                                     current ? state : "out of date");
  for (const auto& [name, value] : OptionsOf(pair)) {
    absl::StrAppendFormat(&line, "\t--%s %s", name, value);
  }
  if (index) {
    absl::StrAppendFormat(&line, "\t--index --max %s --effort %g",
                          pair.index_max, pair.index_effort);
  }
  if (pair.seed) {
    absl::StrAppendFormat(&line, "\t--estimate --seed %d", *pair.seed);
  }
  return Printable(line + "\n");
}

absl::StatusOr<Answer> List(Context& context) {
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const std::vector<TrackedPair> pairs,
                   store->catalog().ListTracked());
  std::string lines;
  JsonArray entries;
  for (const TrackedPair& pair : pairs) {
    ASSIGN_OR_RETURN(const bool current, IsCurrent(*store, pair));
    ASSIGN_OR_RETURN(const Metric metric, Metric::Parse(pair.metric));
    lines += PairLine(pair, metric, current);
    entries.Add(PairJson(pair, metric, current).str());
  }
  const StoredAlignments& alignments = store->alignments();
  if (!context.json() && !alignments.empty()) {
    context.Note(absl::StrFormat("alignments take %d of their %d bytes",
                                 alignments.bytes(), alignments.budget()));
  }
  context.PrintLines(lines, JsonObject()
                                .Raw("tracked", entries.str())
                                .Number("bytes", alignments.bytes())
                                .Number("budget", alignments.budget()));
  return Answer::kDone;
}

absl::Status NoteFormsOf(Context& context, Comparator& comparator,
                         const TrackedPair& pair) {
  Store& store = comparator.store();
  ASSIGN_OR_RETURN(const Revision against, Resolve(store, pair.against));
  ASSIGN_OR_RETURN(const Revision head,
                   Resolve(store, pair.document + "@head"));
  return NoteForms(context, {&store, against.AsText(), head.AsText()},
                   comparator.metric());
}

absl::StatusOr<TrackedPair> StartTracking(Context& context,
                                          Comparator& comparator) {
  const Arguments& arguments = context.arguments();
  if (!arguments.Has("--index")) {
    ASSIGN_OR_RETURN(const Document document,
                     FindDocument(comparator.store(), arguments.Get("DOC")));
    ASSIGN_OR_RETURN(const std::optional<uint64_t> seed,
                     ReadSeed(context, /*sampling=*/true));
    return Track(comparator, document, arguments.Get("--against"), seed);
  }
  ASSIGN_OR_RETURN(const std::optional<Decimal> max, ReadMax(context));
  if (!max) {
    return kInvalid("--index needs --max, the largest distance to serve");
  }
  const std::string text = arguments.Find("--effort").value_or("1");
  double effort = 0;
  if (!absl::SimpleAtod(text, &effort) || !(effort >= 0 && effort <= 1)) {
    return kInvalid("--effort: \"%s\" is not a number from 0 to 1", text);
  }
  return TrackIndex(comparator, arguments.Get("DOC"), *max, effort);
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
  if (!starts && !budget) return List(context);

  std::string line;
  JsonObject result;
  RETURN_IF_ERROR(
      context.Update(Access::kWrite, [&](Store& store) -> absl::Status {
        if (budget) RETURN_IF_ERROR(store.alignments().SetBudget(*budget));
        if (!starts) return absl::OkStatus();
        ASSIGN_OR_RETURN(Comparator comparator,
                         MakeComparator(context, store, Pairs::kOne));
        ASSIGN_OR_RETURN(const TrackedPair pair,
                         StartTracking(context, comparator));
        if (!index) RETURN_IF_ERROR(NoteFormsOf(context, comparator, pair));
        line = PairLine(pair, comparator.metric(), /*current=*/true);
        result = PairJson(pair, comparator.metric(), /*current=*/true);
        Explain(context, comparator, result);
        return absl::OkStatus();
      }));
  if (!starts) return List(context);
  context.PrintLines(line, result);
  return Answer::kDone;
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
