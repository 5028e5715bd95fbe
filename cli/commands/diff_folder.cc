// `diff` of the whole folder.
#include "cli/comparing.h"
#include "cli/folders.h"
#include "cli/render/git_patch.h"
#include "cli/render/style.h"
#include "cli/render/words.h"
#include "cli/tables.h"

namespace stemma {
namespace {

using FolderFormat = FolderDiffStyle::Format;

std::string CountsLine(const FileDiff& file, bool colour) {
  const auto [added, removed] = LineCountsOf(file.diff);
  return ChangeLine(file.change, colour) +
         (file.diff.binaries_differ
              ? ": binary\n"
              : absl::StrFormat(": lines +%d -%d\n", added, removed));
}

absl::Status WriteFileByWords(const FileDiff& file, int64_t context,
                              bool colour, TextSink sink) {
  const TextDiff& diff = file.diff;
  RETURN_IF_ERROR(
      sink(Styled(DescribeFileChange(file.change), Style::kHeading, colour)));
  if (diff.binaries_differ) return sink("Binary files differ\n");
  return WriteWordDiff(diff, context, colour, sink);
}

FolderDiffRequest::Form FormFor(const Context& context, FolderFormat format) {
  using Form = FolderDiffRequest::Form;
  if (format == FolderFormat::kWords) {
    return context.arguments().Has("--show-space") ? Form::kWordsAndSpace
                                                   : Form::kWords;
  }
  if (format == FolderFormat::kCounts || context.on_terminal() ||
      context.colour()) {
    return Form::kLines;
  }
  return context.json() ? Form::kUtf8Patch : Form::kPatch;
}

absl::StatusOr<FolderDiffStyle> ReadFolderStyle(const Context& context) {
  const Arguments& arguments = context.arguments();
  for (const char* option : {"--guard", "--max", "--encoding"}) {
    if (arguments.Has(option)) {
      return kInvalid("%s goes with two texts", option);
    }
  }
  FolderDiffStyle style;
  ASSIGN_OR_RETURN(const auto lines, arguments.Count("--context"));
  style.context = lines.value_or(style.context);
  const std::string format =
      arguments.Find("--format")
          .value_or(context.on_terminal() ? "word" : "unified");
  if (format != "word" && format != "unified") {
    return kInvalid("--format: a folder's is unified or word, not \"%s\"",
                    format);
  }
  if (format == "word") style.format = FolderFormat::kWords;
  if (!arguments.Has("--stat")) return style;
  if (arguments.Has("--format")) return kInvalid("give --stat or --format");
  return FolderDiffStyle{FolderFormat::kCounts};
}

}  // namespace

absl::StatusOr<FolderCounts> WriteFolderDiff(Context& context,
                                             FolderDiffRequest request,
                                             const CompareSettings& settings,
                                             const FolderDiffStyle& style,
                                             TextSink sink) {
  request.form = FormFor(context, style.format);
  const bool colour = context.colour();
  FolderCounts counts;
  const auto write = [&](const FileDiff& file) {
    const DiffStat lines = LineCountsOf(file.diff);
    ++counts.files;
    counts.lines.added += lines.added;
    counts.lines.removed += lines.removed;
    counts.each.Add(JsonObject()
                        .String("document", file.change.path)
                        .String("change", WordFor(file.change))
                        .Number("lines_added", lines.added)
                        .Number("lines_removed", lines.removed)
                        .str());
    if (style.format == FolderFormat::kCounts) {
      return sink(WrappedForReader(context, CountsLine(file, colour), 10));
    }
    if (style.format == FolderFormat::kWords) {
      return WriteFileByWords(file, style.context, colour, sink);
    }
    return WriteGitPatch(
        file, {style.context, context.on_terminal() || colour, colour}, sink);
  };
  RETURN_IF_ERROR(context.service().DiffFolder(request, settings, write));
  if (style.format == FolderFormat::kCounts && counts.files > 0) {
    RETURN_IF_ERROR(sink(
        absl::StrFormat("%s, lines +%d -%d\n", Counted(counts.files, "file"),
                        counts.lines.added, counts.lines.removed)));
  }
  return counts;
}

absl::StatusOr<Answer> RunFolderDiff(Context& context, const std::string& from,
                                     const std::string& to,
                                     const std::string& part) {
  if (from == "." && to != ".") {
    return WithHint(kInvalid("the files can only be the second side"),
                    "`stemma diff .@1` compares a snapshot with them");
  }
  FolderDiffRequest request{.part = part};
  if (from != ".") request.from = from;
  if (to != ".") request.to = to;
  ASSIGN_OR_RETURN(const FolderDiffStyle style, ReadFolderStyle(context));
  ASSIGN_OR_RETURN(const CompareSettings settings, ReadSettings(context));
  Output captured;
  ASSIGN_OR_RETURN(
      const FolderCounts counts,
      WriteFolderDiff(
          context, request, settings, style, [&](std::string_view text) {
            return (context.json() ? captured : context.out())(text);
          }));
  JsonObject result;
  if (style.format == FolderFormat::kCounts) {
    result.Number("lines_added", counts.lines.added)
        .Number("lines_removed", counts.lines.removed);
  } else {
    result.String("diff", captured.captured());
  }
  PrintExplained(context, settings, "",
                 result.Raw("documents", counts.each.str()));
  return counts.files > 0 && context.arguments().Has("--exit-code")
             ? Answer::kNo
             : Answer::kDone;
}

}  // namespace stemma
