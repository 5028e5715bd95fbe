#include "cli/comparing.h"
#include "cli/estimating.h"
#include "cli/folders.h"
#include "cli/git_habits.h"
#include "cli/render/graph.h"
#include "cli/render/log_entry.h"
#include "cli/render/unified.h"
#include "cli/render/words.h"
#include "cli/tables.h"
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
  LogRequest request{.start = arguments.Find("DOC").value_or("."),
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

// Turns versions into text, with what each changed if that was asked for.
class LogWriter {
 public:
  LogWriter(Context& context, const Metric& metric, bool distances)
      : context_(context),
        metric_(metric),
        distances_(distances),
        patches_(context.arguments().Has("--patch")),
        stats_(context.arguments().Has("--stat")),
        long_(patches_ || stats_ || context.arguments().Has("--long")),
        style_{context.colour(), ReaderColumns(context)} {}

  absl::Status AddJson(const VersionInfo& info, JsonObject& object) {
    if (!patches_ && !stats_) return absl::OkStatus();
    ASSIGN_OR_RETURN(const TextDiff diff, DiffOf(info));
    if (stats_) {
      const DiffStat lines = LineCountsOf(diff);
      object.Number("lines_added", lines.added)
          .Number("lines_removed", lines.removed);
    }
    if (patches_) {
      ASSIGN_OR_RETURN(const std::string patch, PatchOf(diff));
      object.String("diff", patch);
    }
    return absl::OkStatus();
  }

  // Paragraphs are printed as they come. Lines wait, to be lined up.
  absl::Status Add(const VersionInfo& info, const Measurement& distance) {
    const std::string column =
        distances_ ? DistanceColumn(metric_, distance) : "";
    std::string text = long_
                           ? LongLogEntry(info, metric_.noun(), column, style_)
                           : ShortLogEntry(info, column, style_);
    if (patches_ || stats_) RETURN_IF_ERROR(AddChanges(info, text));
    if (context_.arguments().Has("--graph")) {
      text = graph_.Next(info.version.number, info.version.Parents(), text);
    }
    if (long_) return context_.out()(text);
    lines_ += text;
    return absl::OkStatus();
  }

  std::string TakeLines() {
    return ForReader(context_, std::move(lines_), /*paths=*/false);
  }

 private:
  absl::StatusOr<TextDiff> DiffOf(const VersionInfo& info) {
    return context_.service().DiffFromParent(
        info, patches_ && context_.on_terminal() ? DiffDetail::kWords
                                                 : DiffDetail::kLines);
  }

  // As `diff` prints it by default.
  absl::StatusOr<std::string> PatchOf(const TextDiff& diff) {
    constexpr int64_t kContextLines = 3;
    if (diff.binaries_differ) {
      return Printable(absl::StrFormat("Binary files %s and %s differ\n",
                                       diff.from.name, diff.to.name));
    }
    Output patch;
    if (!context_.on_terminal()) {
      RETURN_IF_ERROR(WriteUnified(
          *diff.grammar, diff.from, diff.to, diff.sides, diff.lines,
          {.context = kContextLines, .colour = style_.colour},
          [&](std::string_view text) { return patch(text); }));
    } else {
      RETURN_IF_ERROR(
          WriteWordDiff(diff, kContextLines, style_.colour,
                        [&](std::string_view text) { return patch(text); }));
    }
    return patch.captured();
  }

  absl::Status AddChanges(const VersionInfo& info, std::string& text) {
    ASSIGN_OR_RETURN(const TextDiff diff, DiffOf(info));
    if (stats_) {
      text += StatLine(
          info.document.name,
          diff.binary() ? std::nullopt : std::optional(LineCountsOf(diff)),
          style_);
      text += "\n";
    }
    if (patches_) {
      ASSIGN_OR_RETURN(const std::string patch, PatchOf(diff));
      if (!patch.empty()) text += patch + "\n";
    }
    return absl::OkStatus();
  }

  Context& context_;
  const Metric& metric_;
  const bool distances_;
  const bool patches_;
  const bool stats_;
  const bool long_;
  const LogStyle style_;
  Graph graph_;
  std::string lines_;
};

absl::StatusOr<Answer> RunLog(Context& context) {
  ASSIGN_OR_RETURN(const LogRequest request,
                   ReadLogRequest(context.arguments()));
  // To the parser, git's "-3" is a number, and so a name.
  if (const auto hint = HintForGitOption("log", request.start);
      hint && request.start.starts_with('-') &&
      !context.service().Find(request.start).ok()) {
    return WithHint(kInvalid("unknown option \"%s\"", request.start),
                    std::string(*hint));
  }
  if (const auto snapshot = ReadSnapshotName(context, request.start)) {
    return RunFolderLog(context, *snapshot, request.filter);
  }
  if (const auto part = ReadFolderName(context, request.start)) {
    return RunFolderLog(context, ".", request.filter, *part);
  }
  ASSIGN_OR_RETURN(CompareSettings settings, ReadSettings(context));
  ASSIGN_OR_RETURN(settings.seed, ReadSeed(context));
  const Metric& metric = settings.metric;
  LogWriter writer(context, metric, request.distances);
  JsonArray entries;
  absl::Status written;
  const auto add = [&](const VersionInfo& info, const Measurement& distance) {
    if (!written.ok()) return;
    if (!context.json()) {
      written = writer.Add(info, distance);
      return;
    }
    JsonObject object = VersionJson(info);
    AddValue(object, metric, distance.value);
    if (settings.estimate) AddEstimate(object, metric, distance.estimate);
    written = writer.AddJson(info, object);
    entries.Add(object.str());
  };
  RETURN_IF_ERROR(context.service().Log(request, settings, add));
  RETURN_IF_ERROR(written);
  PrintExplained(context, settings, writer.TakeLines(),
                 JsonObject().Raw("versions", entries.str()));
  return Answer::kDone;
}

}  // namespace

Command LogCommand() {
  return {
      "log",
      "List a document's versions or the snapshots, newest first",
      "log charter.md --against 1",
      {{"DOC",
        "The document; DOC@VERSION lists that version and its ancestors. "
        "Without it, or for . or .@N, snapshots",
        true}},
      OptionSpecs{
          {"--distance", "", "Add each version's distance from its parent"},
          {"--against", "REV", "Add each version's distance from REV"},
          {"-n,--max-count", "COUNT", "List at most COUNT versions"},
          {"--since", "TIME", "List only those from this day or time on"},
          {"--until", "TIME", "List only those up to this day or time"},
          {"-l,--long", "", "Give each a paragraph, with the whole message"},
          {"-p,--patch", "", "Add what each changed in its first parent"},
          {"--stat", "", "Add how many lines each added and removed"},
          {"--graph", "", "Draw the forks and the merges"}} +
          EstimateOptions("Give quick bounds for the distances, to the "
                          "parents unless --against is given") +
          ComparingOptions(),
      RunLog,
      Printing::kPaged};
}

}  // namespace stemma
