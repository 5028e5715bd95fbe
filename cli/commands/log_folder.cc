// `log` and `show` of snapshots.
#include "cli/comparing.h"
#include "cli/folders.h"
#include "cli/render/graph.h"
#include "cli/render/log_entry.h"
#include "cli/tables.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

std::string FileChangeJson(const FileChange& change) {
  JsonObject object;
  object.String("document", change.path).String("change", WordFor(change));
  if (change.renamed()) object.String("from", change.old_path);
  if (const auto& after = change.after) {
    object.String("mode",
                  absl::StrFormat("%o", static_cast<uint32_t>(after->mode)));
    if (after->is_file()) object.Number("version", after->version);
  }
  return object.str();
}

JsonObject SnapshotJson(const SnapshotInfo& info) {
  const Stamp& stamp = info.snapshot.stamp;
  JsonArray changes;
  for (const FileChange& change : info.changes) {
    changes.Add(FileChangeJson(change));
  }
  return JsonObject()
      .Number("snapshot", info.snapshot.number)
      .String("time", FormatTime(stamp.unix_millis))
      .String("author", stamp.author)
      .String("message", stamp.message)
      .Raw("changed", ChangedJson(info.changes))
      .Raw("changes", changes.str())
      .Raw("parents", JsonNumbers(info.snapshot.parents))
      .Raw("tags", JsonStrings(info.tags))
      .Raw("branches", JsonStrings(info.branches))
      .Bool("head", info.head)
      .String("origin", stamp.origin);
}

std::string ChangeLines(const Context& context, const SnapshotInfo& info) {
  std::string lines;
  for (const FileChange& change : info.changes) {
    lines.append(ChangeLine(change, context.colour())).append("\n");
  }
  return WrappedForReader(context, std::move(lines), 10);
}

// What --stat and --patch add to an entry, as text and as JSON.
absl::Status AddSnapshotDiff(Context& context, const CompareSettings& settings,
                             const FolderDiffRequest& request,
                             std::string& text, JsonObject& object) {
  using Format = FolderDiffStyle::Format;
  const auto add = [&](Format format) -> absl::Status {
    Output diff;
    ASSIGN_OR_RETURN(
        const FolderCounts counts,
        WriteFolderDiff(context, request, settings, {format},
                        [&](std::string_view piece) { return diff(piece); }));
    if (counts.files > 0) text += diff.captured() + "\n";
    if (format == Format::kCounts) {
      object.Number("lines_added", counts.lines.added)
          .Number("lines_removed", counts.lines.removed);
    } else if (context.json()) {
      object.String("diff", diff.captured());
    }
    return absl::OkStatus();
  };
  if (context.arguments().Has("--stat")) RETURN_IF_ERROR(add(Format::kCounts));
  if (!context.arguments().Has("--patch")) return absl::OkStatus();
  return add(context.on_terminal() ? Format::kWords : Format::kUnified);
}

}  // namespace

absl::StatusOr<Answer> RunFolderLog(Context& context, const std::string& start,
                                    const HistoryFilter& filter,
                                    const std::string& part) {
  const Arguments& arguments = context.arguments();
  for (const char* option : {"--distance", "--against", "--estimate"}) {
    if (!arguments.Has(option)) continue;
    return kInvalid("%s goes with a document", option);
  }
  if (!part.empty() && arguments.Has("--graph")) {
    return kInvalid("--graph goes with a document, or the whole folder");
  }
  ASSIGN_OR_RETURN(const CompareSettings settings, ReadSettings(context));
  ASSIGN_OR_RETURN(const auto list,
                   context.service().LogFolder(start, filter, part));
  const bool diffs = arguments.Has("--patch") || arguments.Has("--stat");
  const bool paragraphs = diffs || arguments.Has("--long");
  const LogStyle style{context.colour(), ReaderColumns(context)};
  Graph graph;
  JsonArray entries;
  std::string lines;
  for (const SnapshotInfo& info : list) {
    JsonObject object = context.json() ? SnapshotJson(info) : JsonObject();
    std::string text =
        paragraphs ? LongLogEntry(info, style) : ShortLogEntry(info, style);
    if (paragraphs && !diffs) text += ChangeLines(context, info) + "\n";
    RETURN_IF_ERROR(AddSnapshotDiff(
        context, settings,
        {.to = SnapshotName(info.snapshot.number), .part = part}, text,
        object));
    if (arguments.Has("--graph")) {
      text = graph.Next(info.snapshot.number, info.snapshot.parents, text);
    }
    if (context.json()) {
      entries.Add(object.str());
    } else if (paragraphs) {
      RETURN_IF_ERROR(context.out()(text));
    } else {
      lines += text;
    }
  }
  context.PrintLines(ForReader(context, std::move(lines), /*paths=*/false),
                     JsonObject().Raw("snapshots", entries.str()));
  return Answer::kDone;
}

absl::StatusOr<Answer> RunFolderShow(Context& context,
                                     const std::string& name) {
  ASSIGN_OR_RETURN(const auto list, context.service().LogFolder(
                                        name == "." ? ".@head" : name, {1}));
  const SnapshotInfo& info = list.front();
  context.PrintLines(
      LongLogEntry(info, {context.colour(), ReaderColumns(context)}) +
          ChangeLines(context, info),
      SnapshotJson(info));
  return Answer::kDone;
}

}  // namespace stemma
