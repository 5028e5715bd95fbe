#include "cli/comparing.h"
#include "core/base/status.h"
#include "versioning/tracking.h"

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

JsonObject PairJson(const TrackedPair& pair, bool current) {
  JsonObject object;
  object.String("document", pair.document)
      .String("against", pair.against)
      .String("costs", pair.costs == Costs::kIndel ? "indel" : "1,1,1")
      .String("unit", pair.unit == Unit::kByte ? "byte" : "char")
      .Number("distance",
              current ? std::optional(pair.distance) : std::nullopt);
  return object;
}

std::string PairLine(const TrackedPair& pair, bool current) {
  return Printable(
      absl::StrFormat("%s\t%s\t%s%s%s\n", pair.document, pair.against,
                      current ? std::to_string(pair.distance) : "out of date",
                      pair.costs == Costs::kIndel ? "\t--costs indel" : "",
                      pair.unit == Unit::kByte ? "\t--unit byte" : ""));
}

absl::StatusOr<Answer> List(Context& context) {
  ASSIGN_OR_RETURN(Store * store, context.ReadStore());
  ASSIGN_OR_RETURN(const std::vector<TrackedPair> pairs,
                   store->catalog().ListTracked());
  std::string lines;
  JsonArray entries;
  for (const TrackedPair& pair : pairs) {
    ASSIGN_OR_RETURN(const bool current, IsCurrent(*store, pair));
    lines += PairLine(pair, current);
    entries.Add(PairJson(pair, current).str());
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

absl::StatusOr<Answer> Run(Context& context) {
  const Arguments& arguments = context.arguments();
  const bool starts = arguments.Has("DOC");
  if (starts != arguments.Has("--against") ||
      (starts && arguments.Has("--list")) ||
      !(starts || arguments.Has("--list") || arguments.Has("--budget"))) {
    return kInvalid("give DOC with --against REV, or --list, or --budget SIZE");
  }
  std::optional<int64_t> budget;
  if (arguments.Has("--budget")) {
    ASSIGN_OR_RETURN(
        budget, WithContext(ParseSize(arguments.Get("--budget")), "--budget"));
  }
  if (!starts && !budget) return List(context);

  TrackedPair pair;
  JsonObject result;
  RETURN_IF_ERROR(
      context.Update(Access::kWrite, [&](Store& store) -> absl::Status {
        if (budget) RETURN_IF_ERROR(store.alignments().SetBudget(*budget));
        if (!starts) return absl::OkStatus();
        ASSIGN_OR_RETURN(const Document document,
                         FindDocument(store, arguments.Get("DOC")));
        ASSIGN_OR_RETURN(Comparator comparator,
                         MakeComparator(context, store, Pairs::kOne));
        ASSIGN_OR_RETURN(
            pair, Track(comparator, document, arguments.Get("--against")));
        result = PairJson(pair, /*current=*/true);
        Explain(context, comparator, result);
        return absl::OkStatus();
      }));
  if (!starts) return List(context);
  context.PrintLines(PairLine(pair, /*current=*/true), result);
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
          {"--list", "", "List the tracked pairs and their distances"},
          {"--budget", "SIZE",
           "The room for all alignments, such as 64M; the default is 256M"}} +
          ComparingOptions(),
      Run};
}

}  // namespace stemma
