#include <array>

#include "cli/comparing.h"
#include "cli/folders.h"
#include "cli/operands.h"
#include "cli/redline.h"
#include "cli/render/unified.h"
#include "cli/render/words.h"
#include "cli/report/diff_page.h"
#include "cli/tables.h"
#include "versioning/history/edit_script.h"

namespace stemma {
namespace {

// One pair's difference, in any format.
class DiffPrinter {
 public:
  DiffPrinter(Context& context, const CompareSettings& settings,
              int64_t context_lines)
      : context_(context),
        settings_(settings),
        operands_(ReadPair(context)),
        context_lines_(context_lines) {}

  absl::StatusOr<Answer> PrintEdits() {
    bool edits = false;
    const auto write = [&](const Operation& operation) {
      edits = edits || operation.kind != Operation::Kind::kExpect;
      const std::string line = FormatOperation(operation);
      return Write(context_.json() ? (different_ ? "," : "") + line
                                   : line + "\n");
    };
    ASSIGN_OR_RETURN(
        const std::optional<int64_t> value,
        context_.service().DiffAsEdits(operands_, settings_, write,
                                       context_.arguments().Has("--guard")));
    different_ = edits;
    if (!value) return PrintDistance(context_, settings_, value);
    JsonObject result;
    return Finish("", AddValue(result, settings_.metric, value)
                          .Raw("edits", "[" + captured_.captured() + "]"));
  }

  absl::StatusOr<Answer> PrintCigar() {
    ASSIGN_OR_RETURN(const Cigar cigar,
                     context_.service().DiffAsCigar(operands_, settings_));
    if (!cigar.value) return PrintDistance(context_, settings_, cigar.value);
    different_ = cigar.text.find_first_of("XDI") != std::string::npos;
    JsonObject result;
    return Finish(cigar.text + "\n",
                  AddValue(result, settings_.metric, cigar.value)
                      .String("cigar", cigar.text));
  }

  absl::StatusOr<Answer> PrintUnified() {
    ASSIGN_OR_RETURN(const TextDiff diff, Diff(DiffDetail::kLines));
    RETURN_IF_ERROR(WriteUnified(
        *diff.grammar, diff.from, diff.to, diff.sides, diff.lines,
        {context_lines_, context_.on_terminal(), context_.colour()},
        [&](std::string_view text) { return Write(text); }));
    return FinishText(diff);
  }

  absl::StatusOr<Answer> PrintWords() {
    ASSIGN_OR_RETURN(const TextDiff diff, DiffByWords());
    const std::string header = WordDiffHeader(diff, context_.colour());
    if (!header.empty()) {
      RETURN_IF_ERROR(Write(header));
      RETURN_IF_ERROR(
          WriteWordDiff(diff, context_lines_, context_.colour(),
                        [&](std::string_view text) { return Write(text); }));
    }
    return FinishText(diff);
  }

  absl::StatusOr<Answer> PrintHtml() {
    ASSIGN_OR_RETURN(const TextDiff diff, DiffByWords());
    if (diff.binary()) {
      return kInvalid("--format html needs text, and a side is binary");
    }
    if (diff.over_max) return FinishText(diff);
    RETURN_IF_ERROR(WriteDiffPage(
        diff,
        {context_lines_, /*whole=*/!context_.arguments().Has("--context")},
        [&](std::string_view text) { return Write(text); }));
    different_ = !diff.words.changes.empty() || diff.words.hides_space;
    return FinishText(diff);
  }

  absl::StatusOr<Answer> PrintDocx() {
    return RunRedline(context_, operands_, settings_);
  }

  absl::StatusOr<Answer> PrintStat() {
    ASSIGN_OR_RETURN(const DiffCounts stat,
                     context_.service().DiffAsCounts(operands_, settings_));
    const auto& [from, to, unit, letters, lines, similarity] = stat;
    std::string noun = settings_.metric.spec().unit;
    if (noun == "char") noun = unit == Unit::kByte ? "byte" : "character";
    different_ = letters != DiffStat();
    return Finish(
        WrappedForReader(
            context_,
            Printable(absl::StrFormat(
                "%s to %s: %ss +%d -%d, lines +%d -%d, %d%% similar\n", from,
                to, noun, letters.added, letters.removed, lines.added,
                lines.removed, similarity))),
        JsonObject()
            .Number("added", letters.added)
            .Number("removed", letters.removed)
            .Number("lines_added", lines.added)
            .Number("lines_removed", lines.removed)
            .Number("similarity", similarity));
  }

 private:
  absl::StatusOr<TextDiff> Diff(DiffDetail detail) {
    return context_.service().Diff(operands_, settings_, detail);
  }

  absl::StatusOr<TextDiff> DiffByWords() {
    return Diff(context_.arguments().Has("--show-space")
                    ? DiffDetail::kWordsAndSpace
                    : DiffDetail::kWords);
  }

  absl::Status Write(std::string_view text) {
    different_ = true;
    return (context_.json() ? captured_ : context_.out())(text);
  }

  absl::StatusOr<Answer> FinishText(const TextDiff& diff) {
    if (diff.over_max) return PrintDistance(context_, settings_, std::nullopt);
    if (diff.binaries_differ) {
      RETURN_IF_ERROR(Write(Printable(absl::StrFormat(
          "Binary files %s and %s differ\n", diff.from.name, diff.to.name))));
    }
    return Finish("", JsonObject().String("diff", captured_.captured()));
  }

  Answer Finish(std::string_view lines, const JsonObject& result) {
    PrintExplained(context_, settings_, lines, result);
    return different_ && context_.arguments().Has("--exit-code")
               ? Answer::kNo
               : Answer::kDone;
  }

  Context& context_;
  const CompareSettings& settings_;
  OperandPair operands_;
  int64_t context_lines_;
  Output captured_;  // With --json, the text of the diff.
  bool different_ = false;
};

using DiffFormat = absl::StatusOr<Answer> (DiffPrinter::*)();

absl::StatusOr<DiffFormat> ReadFormat(const Context& context) {
  constexpr std::array<std::pair<std::string_view, DiffFormat>, 6> kFormats = {
      {{"unified", &DiffPrinter::PrintUnified},
       {"word", &DiffPrinter::PrintWords},
       {"edits", &DiffPrinter::PrintEdits},
       {"cigar", &DiffPrinter::PrintCigar},
       {"docx", &DiffPrinter::PrintDocx},
       {"html", &DiffPrinter::PrintHtml}}};
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--guard") && arguments.Get("--format") != "edits") {
    return kInvalid("--guard goes with --format edits");
  }
  if (arguments.Has("--stat")) {
    if (arguments.Has("--format") || arguments.Has("--max")) {
      return kInvalid("--stat goes with neither --format nor --max");
    }
    return &DiffPrinter::PrintStat;
  }
  const std::string name =
      arguments.Find("--format")
          .value_or(context.on_terminal() ? "word" : "unified");
  for (const auto& [known, format] : kFormats) {
    if (known == name) return format;
  }
  return kInvalid(
      "--format: \"%s\" is not unified, word, edits, cigar, html or docx",
      name);
}

// Nothing if the operands are texts.
std::optional<absl::StatusOr<Answer>> RunIfFolders(Context& context) {
  const std::string a = context.arguments().Find("A").value_or(".");
  const std::string b = context.arguments().Find("B").value_or(".");
  const auto from = ReadSnapshotName(context, a);
  const auto to = from ? ReadSnapshotName(context, b) : std::nullopt;
  const auto path = context.arguments().Find("PATH");
  if (path && !to) {
    return kInvalid("unexpected operand \"%s\": a third follows two snapshots",
                    *path);
  }
  if (!from) {
    const auto part = context.arguments().Has("B") ? std::nullopt
                                                   : ReadFolderName(context, a);
    if (!part) return std::nullopt;
    return RunFolderDiff(context, ".", ".", *part);
  }
  if (to && !path) return RunFolderDiff(context, *from, *to);
  const absl::StatusOr<std::string> part =
      ReadPartName(context, path.value_or(b));
  if (!part.ok()) return part.status();
  return RunFolderDiff(context, *from, to.value_or("."), *part);
}

absl::StatusOr<Answer> RunDiff(Context& context) {
  constexpr int64_t kDefaultContext = 3;
  const Arguments& arguments = context.arguments();
  RETURN_IF_ERROR(CheckRedlineOptions(arguments));
  if (const auto answer = RunIfFolders(context)) return *answer;
  ASSIGN_OR_RETURN(const DiffFormat format, ReadFormat(context));
  ASSIGN_OR_RETURN(const std::optional<int64_t> lines,
                   arguments.Count("--context"));
  ASSIGN_OR_RETURN(const CompareSettings settings, ReadSettings(context));
  DiffPrinter printer(context, settings, lines.value_or(kDefaultContext));
  return (printer.*format)();
}

}  // namespace

Command DiffCommand() {
  std::vector<OperandSpec> operands = PairOperands();
  operands[0].help +=
      "; or a snapshot such as .@1. Without it, all heads against their files";
  operands[0].optional = true;
  operands[1] = {"B", "The other side; without it, the file of A's document",
                 true};
  operands.push_back(
      {"PATH", "After two snapshots: only this file or folder", true});
  return {"diff",
          "Show how one text or folder becomes another",
          "diff charter.md@1 charter.md",
          operands,
          OptionSpecs{
              {"--format", "FORMAT",
               "unified; word, the default on a terminal; edits, an optimal "
               "script for `edit`; cigar; html; or docx, with tracked changes"},
              {"--guard", "",
               "Start the edits with a line that refuses any text but A's"},
              {"-U,--context", "LINES",
               "Unchanged lines around each change; the default is 3"},
              {"--show-space", "",
               "Mark rewrapping and indenting too, in word and html"},
              {"-w,--ignore-all-space", "", "The same as --ignore space"},
              {"--stat", "", "Print only how much was added and removed"},
              {"--exit-code", "", "Exit with status 1 if the texts differ"}} +
              RedlineOptions() + PairOptions(),
          RunDiff,
          Printing::kPaged};
}

}  // namespace stemma
