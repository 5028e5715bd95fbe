#include "cli/comparing.h"

#include <array>

#include "absl/strings/str_join.h"
#include "versioning/text/encoding.h"

namespace stemma {
namespace {

struct EngineName {
  std::string_view name;
  Engine engine;
  std::optional<VectorForm> form;
};

constexpr std::array<EngineName, 12> kEngines = {{
    {"auto", Engine::kAuto},
    {"wavefront", Engine::kWavefront},
    {"guided", Engine::kGuided},
    {"pieces", Engine::kPieces},
    {"frontier", Engine::kFrontier},
    {"hierarchy", Engine::kHierarchy},
    {"index", Engine::kIndex},
    {"sampling", Engine::kAuto},
    {"bitparallel", Engine::kBitParallel},
    {"avx512", Engine::kBitParallel, VectorForm::kAvx512},
    {"avx2", Engine::kBitParallel, VectorForm::kAvx2},
    {"portable", Engine::kBitParallel, VectorForm::kPortable},
}};

std::string EngineNames() {
  return absl::StrJoin(kEngines, ", ",
                       [](std::string* out, const EngineName& engine) {
                         out->append(engine.name);
                       });
}

absl::Status ReadEngine(const std::string& name, DistanceOptions& options) {
  for (const EngineName& engine : kEngines) {
    if (engine.name != name) continue;
    options.engine = engine.engine;
    options.form = engine.form.value_or(options.form);
    return absl::OkStatus();
  }
  return WithHint(kInvalid("--engine: there is no engine \"%s\"", name),
                  "the engines are " + EngineNames());
}

absl::Status ReadResources(const Arguments& arguments,
                           CompareSettings& settings) {
  ASSIGN_OR_RETURN(const std::optional<int64_t> threads,
                   arguments.Count("--threads"));
  if (threads && (*threads < 1 || *threads > kMaxThreads)) {
    return kInvalid("--threads: %d is not from 1 to %d", *threads, kMaxThreads);
  }
  if (threads) settings.options.threads = static_cast<int>(*threads);
  ASSIGN_OR_RETURN(settings.timeout, arguments.Seconds("--timeout"));
  if (settings.timeout && settings.timeout->count() == 0) {
    return kInvalid("--timeout: the time must be above 0");
  }
  return absl::OkStatus();
}

absl::StatusOr<Metric> ReadMetric(Context& context) {
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--scores") &&
      (arguments.Has("--costs") || arguments.Get("--scores").empty())) {
    return kInvalid("give either --costs or --scores, with a value");
  }
  MetricSpec spec{.scores = arguments.Get("--scores"),
                  .gap = arguments.Get("--gap"),
                  .ignore = arguments.Get("--ignore")};
  if (arguments.Has("--ignore-case")) {
    spec.ignore += spec.ignore.empty() ? "case" : ",case";
  }
  if (arguments.Has("--ignore-all-space")) {
    spec.ignore += spec.ignore.empty() ? "space" : ",space";
  }
  spec.costs = arguments.Find("--costs").value_or(spec.costs);
  spec.unit = arguments.Find("--unit").value_or(spec.unit);
  const std::string& value = spec.scores.empty() ? spec.costs : spec.scores;
  if (Metric::NamesTable(value)) {
    absl::StatusOr<std::string> bytes =
        context.ReadInput(value, kMaxTableBytes);
    if (absl::IsNotFound(bytes.status())) {
      return WithHint(
          bytes.status(),
          spec.scores.empty()
              ? "--costs takes I,D,S or indel or a table's file"
              : "--scores takes MATCH,MISMATCH,GAP or a matrix's file");
    }
    RETURN_IF_ERROR(bytes.status());
    ASSIGN_OR_RETURN(spec.table,
                     WithContext(DecodeText(*std::move(bytes)), value));
  }
  return Metric::Parse(std::move(spec));
}

absl::StatusOr<std::optional<Decimal>> ReadMax(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.Find("--max");
  if (!text) return std::nullopt;
  if (arguments.Has("--scores")) {
    return kInvalid("--max limits a distance, so it does not go with --scores");
  }
  // A whole number may have more digits than a decimal one.
  const absl::StatusOr<int64_t> whole = ParseCount(*text);
  if (whole.ok()) return Decimal{*whole, 0};
  ASSIGN_OR_RETURN(const Decimal max,
                   WithContext(ParseDecimal(*text), "--max"));
  if (max.digits < 0) return kInvalid("--max: %s is negative", *text);
  return max;
}

std::vector<std::string> EnginesUsed(const Work& work, VectorForm form) {
  std::vector<std::string> engines;
  if (work.stored_pieces_used > 0 || work.floors_measured > 0) {
    engines.emplace_back("pieces");
  }
  if (work.frontier_rows > 0) engines.emplace_back("frontier");
  if (work.seaweeds_pushed > 0) engines.emplace_back("band tree");
  if (work.matrices_used > 0) engines.emplace_back("hierarchy");
  if (work.band_matrices_used > 0) engines.emplace_back("index");
  if (work.sample_cells_built > 0) engines.emplace_back("sampling");
  if (work.guide_cost) engines.emplace_back("guided");
  if (work.wavefront_cells > 0 || work.pieces_by_wavefront > 0) {
    engines.emplace_back("wavefront");
  }
  for (const EngineName& engine : kEngines) {
    if (work.kernel_cells + work.weighted_cells > 0 && engine.form == form) {
      engines.emplace_back(engine.name);
    }
  }
  return engines;
}

}  // namespace

OptionSpecs ComparingOptions() {
  return {
      {"--costs", "COSTS",
       "I,D,S for an insertion, a deletion and a substitution (1,1,1 by "
       "default); indel for no substitutions; or a table's file"},
      {"--scores", "SCORES",
       "Give the best score instead: MATCH,MISMATCH,GAP, or an NCBI "
       "matrix's file"},
      {"--gap", "SCORE", "What each gap character adds to a matrix's score"},
      {"--unit", "UNIT", "char (the default), byte, word or line"},
      {"--ignore", "LIST", "Overlook any of eol,case,space,form"},
      {"--engine", "NAME", "Force one of: " + EngineNames()},
      {"--threads", "N",
       "Use at most N threads; the default is one for each core"},
      {"--timeout", "SECONDS", "Stop with the bounds reached so far"},
      {"--no-cache", "", "Use no alignment or distance kept from before"},
      {"--explain", "", "Add the plan and the work done"}};
}

std::vector<OperandSpec> PairOperands() {
  return {
      {"A",
       "DOC@VERSION, a file, or - for standard input; [BEGIN:END] may follow"},
      {"B", "The same, for the other side"}};
}

OptionSpecs PairOptions() {
  return OptionSpecs{
             {"--max", "K",
              "Print >K, with exit status 1, if the distance is over K"},
             {"--encoding", "NAME",
              "The encoding of files that have no byte-order mark"}} +
         ComparingOptions();
}

absl::StatusOr<CompareSettings> ReadSettings(Context& context) {
  const Arguments& arguments = context.arguments();
  CompareSettings settings{.options = {.threads = context.client().threads},
                           .reuse = !arguments.Has("--no-cache"),
                           .estimate = arguments.Has("--estimate")};
  ASSIGN_OR_RETURN(settings.max, ReadMax(arguments));
  const std::string engine = arguments.Find("--engine").value_or("auto");
  if (engine == "sampling" && !settings.estimate) {
    return kInvalid("--engine sampling is not exact, and needs --estimate");
  }
  RETURN_IF_ERROR(ReadEngine(engine, settings.options));
  RETURN_IF_ERROR(ReadResources(arguments, settings));
  ASSIGN_OR_RETURN(settings.metric, ReadMetric(context));
  if (context.progress().enabled()) {
    settings.options.progress = [&context](double share) {
      context.progress().UpdateStep(share);
    };
  }
  return settings;
}

JsonObject& AddValue(JsonObject& object, const Metric& metric,
                     std::optional<int64_t> value) {
  return object.Raw(metric.noun(), value ? metric.Format(*value) : "null");
}

void PrintExplained(Context& context, const CompareSettings& settings,
                    std::string_view lines, JsonObject result) {
  if (!context.arguments().Has("--explain")) {
    context.PrintLines(lines, result);
    return;
  }
  const Work& work = context.service().work();
  const std::vector<std::string> engines =
      EnginesUsed(work, settings.options.form);
  JsonObject plan;
  plan.Raw("engines", JsonStrings(engines));
  std::string text =
      "the plan\n  engines: " +
      (engines.empty() ? "none needed" : absl::StrJoin(engines, ", "));
  const std::initializer_list<std::pair<std::string, std::optional<int64_t>>>
      counts = {{"guide_cost", work.guide_cost},
                {"anchors", work.anchors},
                {"cuts", work.cuts},
                {"pieces_by_guide", work.pieces_by_guide},
                {"pieces_by_wavefront", work.pieces_by_wavefront},
                {"pieces_expanded", work.pieces_expanded},
                {"results_reused", work.pieces_reused},
                {"budgets_spent", work.budgets_spent},
                {"stored_pieces_used", work.stored_pieces_used},
                {"lasting_cuts_made", 0},  // Released, and so kept.
                {"floors_measured", work.floors_measured},
                {"frontier_rows", work.frontier_rows},
                {"seaweeds_multiplied", work.seaweeds_multiplied},
                {"seaweeds_pushed", work.seaweeds_pushed},
                {"matrices_built", work.matrices_built},
                {"matrices_used", work.matrices_used},
                {"band_matrices_used", work.band_matrices_used},
                {"combed_cells", work.combed_cells},
                {"wavefront_cells", work.wavefront_cells},
                {"long_extensions", work.long_extensions},
                {"kernel_cells", work.kernel_cells},
                {"weighted_cells", work.weighted_cells},
                {"skipped_cells", work.skipped_cells},
                {"windows_searched", work.windows_searched},
                {"sample_cells_built", work.sample_cells_built},
                {"nodes_read", work.rules_read},
                {"characters_decoded", work.letters_expanded},
                {"bytes_hashed", work.bytes_hashed},
                {"threads_started", work.threads_started}};
  for (auto [name, count] : counts) {
    plan.Number(name, count);
    std::replace(name.begin(), name.end(), '_', ' ');
    if (count) absl::StrAppendFormat(&text, "\n  %s: %d", name, *count);
  }
  if (!context.json()) context.Note(text);
  context.PrintLines(lines, result.Raw("plan", plan.str()));
}

Answer PrintDistance(Context& context, const CompareSettings& settings,
                     std::optional<int64_t> distance) {
  JsonObject result;
  AddValue(result, settings.metric, distance);
  if (distance) {
    PrintExplained(context, settings, settings.metric.Format(*distance) + "\n",
                   result);
    return Answer::kDone;
  }
  const std::string max =
      FormatDecimal(settings.max->digits, settings.max->places);
  PrintExplained(context, settings, ">" + max + "\n",
                 result.Raw("exceeds", max));
  return Answer::kNo;
}

}  // namespace stemma
