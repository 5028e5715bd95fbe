#include <array>

#include "cli/comparing.h"
#include "cli/operands.h"
#include "cli/render/side_by_side.h"
#include "cli/render/unified.h"
#include "cli/render/words.h"
#include "core/base/status.h"
#include "core/grammar/compare.h"
#include "versioning/history/edit_script.h"

namespace stemma {
namespace {

// One pair's difference, in any format.
class DiffPrinter {
 public:
  DiffPrinter(Context& context, Comparator& comparator, const TextPair& pair,
              std::optional<Decimal> max, int64_t context_lines)
      : context_(context),
        comparator_(comparator),
        grammar_(pair.store->grammar()),
        from_(pair.from),
        to_(pair.to),
        max_(max),
        context_lines_(context_lines) {}

  absl::StatusOr<Answer> Edits() {
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance,
                     comparator_.Script(
                         from_, to_, LimitOf(max_, comparator_),
                         [&](const Operation& operation) {
                           const std::string line = FormatOperation(operation);
                           return Write(context_.json()
                                            ? (different_ ? "," : "") + line
                                            : line + "\n");
                         }));
    if (!distance) return PrintDistance(context_, comparator_, distance, *max_);
    JsonObject result;
    return Finish(AddValue(result, comparator_.metric(), distance)
                      .Raw("edits", "[" + captured_.captured() + "]"));
  }

  absl::StatusOr<Answer> Cigar() {
    ASSIGN_OR_RETURN(
        const Comparator::Alignment aligned,
        comparator_.AlignLetters(from_, to_, LimitOf(max_, comparator_)));
    if (!aligned.distance) {
      return PrintDistance(context_, comparator_, {}, *max_);
    }
    std::string cigar;
    const auto add = [&](int64_t count, char operation) {
      if (count > 0) cigar += std::to_string(count) + operation;
    };
    int64_t done = 0;
    for (const Box& change : aligned.changes) {
      const int64_t pairs =
          aligned.substitutes ? std::min(change.rows(), change.columns()) : 0;
      add(change.begin.from - done, '=');
      add(pairs, 'X');
      add(change.rows() - pairs, 'D');
      add(change.columns() - pairs, 'I');
      done = change.end.from;
    }
    add(aligned.whole.rows() - done, '=');
    if (!context_.json()) context_.out().WriteLine(cigar);
    different_ = !aligned.changes.empty();
    JsonObject result;
    return Finish(AddValue(result, comparator_.metric(), aligned.distance)
                      .String("cigar", cigar));
  }

  absl::StatusOr<Answer> Unified() {
    return Textual([&](const Sides& sides, const Changes& lines) {
      return WriteUnified(
          grammar_, from_, to_, sides, lines,
          {context_lines_, context_.on_terminal(), context_.colour()},
          [&](std::string_view text) { return Write(text); });
    });
  }

  absl::StatusOr<Answer> Words() {
    return Textual(
        [&](const Sides& sides, const Changes& lines) -> absl::Status {
          ASSIGN_OR_RETURN(const WordDiff diff, DiffWords(sides, lines));
          WordWriter writer(context_.colour());
          if (!diff.changes.empty()) {
            RETURN_IF_ERROR(Write(writer.Header(from_, to_)));
          }
          return WalkHunks(
              grammar_, sides, diff, context_lines_,
              [&](const HunkPart& part) { return Write(writer.Write(part)); });
        });
  }

  absl::StatusOr<Answer> Html() {
    if (binary()) {
      return kInvalid("--format html needs text, and a side is binary");
    }
    return Textual(
        [&](const Sides& sides, const Changes& lines) -> absl::Status {
          ASSIGN_OR_RETURN(const WordDiff diff, DiffWords(sides, lines));
          SideBySideWriter writer;
          RETURN_IF_ERROR(Write(SideBySideWriter::Header(from_, to_)));
          RETURN_IF_ERROR(WalkHunks(
              grammar_, sides, diff, context_lines_,
              [&](const HunkPart& part) { return Write(writer.Write(part)); }));
          RETURN_IF_ERROR(Write(SideBySideWriter::Footer(
              diff.changes.empty() ? "The texts are the same." : "")));
          different_ = !diff.changes.empty();
          return absl::OkStatus();
        });
  }

  absl::StatusOr<Answer> Stat() {
    ASSIGN_OR_RETURN(const Sides sides, comparator_.Cut(from_, to_));
    ASSIGN_OR_RETURN(const Changes lines, comparator_.Lines(sides));
    DiffStat by_line;
    for (const Box& change : lines) {
      by_line = {by_line.added + change.columns(),
                 by_line.removed + change.rows()};
    }
    ASSIGN_OR_RETURN(const Comparator::Viewed viewed,
                     comparator_.Look(from_, to_));
    const auto& [old_letters, new_letters] = viewed.view.letters;
    ASSIGN_OR_RETURN(const DiffStat diff_stat,
                     CountChanges(viewed.lens->grammar(), old_letters,
                                  new_letters, viewed.lens->unit()));
    const int similarity =
        diff_stat.Percent(new_letters.size.In(viewed.lens->unit()));
    std::string unit = comparator_.metric().spec().unit;
    if (unit == "char") unit = sides.unit == Unit::kByte ? "byte" : "character";
    if (!context_.json()) {
      context_.out().Write(Printable(absl::StrFormat(
          "%s to %s: %ss +%d -%d, lines +%d -%d, %d%% similar\n", from_.name,
          to_.name, unit, diff_stat.added, diff_stat.removed, by_line.added,
          by_line.removed, similarity)));
    }
    different_ = diff_stat != DiffStat();
    return Finish(JsonObject()
                      .Number("added", diff_stat.added)
                      .Number("removed", diff_stat.removed)
                      .Number("lines_added", by_line.added)
                      .Number("lines_removed", by_line.removed)
                      .Number("similarity", similarity));
  }

 private:
  bool binary() const { return from_.content.binary || to_.content.binary; }

  absl::Status Write(std::string_view text) {
    different_ = true;
    return (context_.json() ? captured_ : context_.out())(text);
  }

  absl::StatusOr<WordDiff> DiffWords(const Sides& sides, const Changes& lines) {
    ASSIGN_OR_RETURN(
        const auto differ,
        WordDiffer::Make(&grammar_, {comparator_.metric().reading()}));
    return differ->Diff(sides.from, sides.to, lines, comparator_.options());
  }

  // The formats that start from the lines that differ.
  absl::StatusOr<Answer> Textual(
      absl::FunctionRef<absl::Status(const Sides&, const Changes&)> write) {
    if (max_) {
      ASSIGN_OR_RETURN(
          const std::optional<int64_t> distance,
          comparator_.Distance(from_, to_, LimitOf(max_, comparator_)));
      if (!distance) {
        return PrintDistance(context_, comparator_, distance, *max_);
      }
    }
    ASSIGN_OR_RETURN(const Sides sides, comparator_.Cut(from_, to_));
    if (binary()) {
      ASSIGN_OR_RETURN(const bool same,
                       SameText(grammar_, sides.from, sides.to));
      if (!same) {
        RETURN_IF_ERROR(Write(Printable(absl::StrFormat(
            "Binary files %s and %s differ\n", from_.name, to_.name))));
      }
    } else {
      ASSIGN_OR_RETURN(const Changes lines, comparator_.Lines(sides));
      RETURN_IF_ERROR(write(sides, lines));
    }
    return Finish(JsonObject().String("diff", captured_.captured()));
  }

  Answer Finish(JsonObject result) {
    Explain(context_, comparator_, result);
    context_.PrintLines("", result);
    return different_ && context_.arguments().Has("--exit-code")
               ? Answer::kNo
               : Answer::kDone;
  }

  Context& context_;
  Comparator& comparator_;
  Grammar& grammar_;
  const Text& from_;
  const Text& to_;
  std::optional<Decimal> max_;
  int64_t context_lines_;
  Output captured_;
  bool different_ = false;
};

using DiffFormat = absl::StatusOr<Answer> (DiffPrinter::*)();

absl::StatusOr<DiffFormat> ReadFormat(const Context& context) {
  constexpr std::array<std::pair<std::string_view, DiffFormat>, 5> kFormats = {
      {{"unified", &DiffPrinter::Unified},
       {"word", &DiffPrinter::Words},
       {"edits", &DiffPrinter::Edits},
       {"cigar", &DiffPrinter::Cigar},
       {"html", &DiffPrinter::Html}}};
  const Arguments& arguments = context.arguments();
  if (arguments.Has("--stat")) {
    if (arguments.Has("--format") || arguments.Has("--max")) {
      return kInvalid("--stat goes with neither --format nor --max");
    }
    return &DiffPrinter::Stat;
  }
  const std::string name =
      arguments.Find("--format")
          .value_or(context.on_terminal() ? "word" : "unified");
  for (const auto& [known, format] : kFormats) {
    if (known == name) return format;
  }
  return kInvalid("--format: \"%s\" is not unified, word, edits, cigar or html",
                  name);
}

absl::StatusOr<Answer> RunDiff(Context& context) {
  constexpr int64_t kDefaultContext = 3;
  const Arguments& arguments = context.arguments();
  ASSIGN_OR_RETURN(const DiffFormat format, ReadFormat(context));
  ASSIGN_OR_RETURN(const std::optional<int64_t> lines,
                   arguments.Count("--context"));
  ASSIGN_OR_RETURN(const std::optional<Decimal> max, ReadMax(context));
  ASSIGN_OR_RETURN(
      const TextPair pair,
      (arguments.Has("B") ? LoadTextPair : LoadVersionAndItsFile)(context));
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, *pair.store, Pairs::kOne));
  RETURN_IF_ERROR(NoteForms(context, pair, comparator.metric()));
  DiffPrinter printer(context, comparator, pair, max,
                      lines.value_or(kDefaultContext));
  return (printer.*format)();
}

}  // namespace

Command DiffCommand() {
  std::vector<OperandSpec> operands = PairOperands();
  operands[1] = {"B", "The other side; without it, the file of A's document",
                 true};
  return {"diff",
          "Show how one text becomes another",
          "diff charter.md@1 charter.md",
          operands,
          OptionSpecs{
              {"--format", "FORMAT",
               "unified; word, the default on a terminal; edits, an optimal "
               "script for `edit`; cigar; or html"},
              {"-U,--context", "LINES",
               "Unchanged lines around each change; the default is 3"},
              {"--stat", "", "Print only how much was added and removed"},
              {"--exit-code", "", "Exit with status 1 if the texts differ"}} +
              PairOptions(),
          RunDiff,
          Printing::kPaged};
}

}  // namespace stemma
