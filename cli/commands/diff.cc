#include "cli/comparing.h"
#include "cli/operands.h"
#include "cli/unified.h"
#include "core/base/status.h"
#include "core/grammar/compare.h"
#include "versioning/edit_script.h"

namespace stemma {
namespace {

Answer Outcome(const Context& context, bool different) {
  return different && context.arguments().Has("--exit-code") ? Answer::kNo
                                                             : Answer::kDone;
}

absl::StatusOr<Answer> PrintEdits(Context& context, Comparator& comparator,
                                  const TextPair& pair,
                                  const std::optional<Decimal>& max) {
  Output captured;
  bool different = false;
  ASSIGN_OR_RETURN(
      const std::optional<int64_t> distance,
      comparator.Script(
          pair.from, pair.to, LimitOf(max, comparator),
          [&](const Operation& operation) {
            different = true;
            if (!context.json()) {
              return context.out()(FormatOperation(operation) + "\n");
            }
            return captured((captured.captured().empty() ? "" : ",") +
                            FormatOperation(operation));
          }));
  if (!distance) return PrintDistance(context, comparator, distance, *max);
  JsonObject result;
  AddValue(result, comparator.metric(), distance)
      .Raw("edits", "[" + captured.captured() + "]");
  Explain(context, comparator, result);
  context.PrintLines("", result);
  return Outcome(context, different);
}

// Returns whether the texts differ.
absl::StatusOr<bool> WriteLineDiff(Context& context, Comparator& comparator,
                                   const TextPair& pair, TextSink sink) {
  constexpr int64_t kDefaultContext = 3;
  ASSIGN_OR_RETURN(const std::optional<int64_t> lines,
                   context.arguments().Count("--context"));
  ASSIGN_OR_RETURN(const Sides sides, comparator.Cut(pair.from, pair.to));
  Grammar& grammar = pair.store->grammar();
  if (pair.from.content.binary || pair.to.content.binary) {
    ASSIGN_OR_RETURN(const bool same, SameText(grammar, sides.from, sides.to));
    if (same) return false;
    RETURN_IF_ERROR(sink(Printable(absl::StrFormat(
        "Binary files %s and %s differ\n", pair.from.name, pair.to.name))));
    return true;
  }
  ASSIGN_OR_RETURN(const Changes changes, comparator.Lines(sides));
  RETURN_IF_ERROR(WriteUnified(grammar, pair.from, pair.to, sides, changes,
                               lines.value_or(kDefaultContext), sink));
  return !changes.empty();
}

absl::StatusOr<Answer> PrintUnified(Context& context, Comparator& comparator,
                                    const TextPair& pair,
                                    const std::optional<Decimal>& max) {
  if (max) {
    ASSIGN_OR_RETURN(
        const std::optional<int64_t> distance,
        comparator.Distance(pair.from, pair.to, LimitOf(max, comparator)));
    if (!distance) return PrintDistance(context, comparator, distance, *max);
  }
  Output captured;
  ASSIGN_OR_RETURN(
      const bool different,
      WriteLineDiff(context, comparator, pair, [&](std::string_view text) {
        return (context.json() ? captured : context.out())(text);
      }));
  JsonObject result;
  result.String("diff", captured.captured());
  Explain(context, comparator, result);
  context.PrintLines("", result);
  return Outcome(context, different);
}

absl::StatusOr<Answer> RunDiff(Context& context) {
  const std::string format =
      context.arguments().Find("--format").value_or("unified");
  if (format != "unified" && format != "edits") {
    return kInvalid("--format: \"%s\" is not unified or edits", format);
  }
  ASSIGN_OR_RETURN(const std::optional<Decimal> max, ReadMax(context));
  ASSIGN_OR_RETURN(const TextPair pair, LoadTextPair(context));
  ASSIGN_OR_RETURN(Comparator comparator,
                   MakeComparator(context, *pair.store, Pairs::kOne));
  return (format == "edits" ? PrintEdits : PrintUnified)(context, comparator,
                                                         pair, max);
}

}  // namespace

Command DiffCommand() {
  return {"diff",
          "Show how one text becomes another",
          "diff charter.md@1 charter.md",
          PairOperands(),
          OptionSpecs{
              {"--format", "FORMAT",
               "unified (the default), or edits: an optimal script for `edit`"},
              {"-U,--context", "LINES",
               "Unchanged lines around each change; the default is 3"},
              {"--exit-code", "", "Exit with status 1 if the texts differ"}} +
              PairOptions(),
          RunDiff};
}

}  // namespace stemma
