// The requests that compare two texts.
#include "core/grammar/compare.h"
#include "versioning/history/expectation.h"
#include "versioning/history/text_history.h"
#include "versioning/service/document_texts.h"
#include "versioning/service/service.h"

namespace stemma {
namespace {

constexpr std::string_view kFormatOnBytes =
    "this format compares its bytes; --format word compares its text";

}  // namespace

absl::StatusOr<TextDiff> Service::DiffTexts(Comparator& comparator,
                                            const Text& from, const Text& to,
                                            DiffDetail detail) {
  TextDiff diff{&comparator.store().grammar(), from, to};
  ASSIGN_OR_RETURN(diff.sides, comparator.SelectSides(from, to));
  if (diff.binary()) {
    ASSIGN_OR_RETURN(const bool same,
                     SameText(*diff.grammar, diff.sides.from, diff.sides.to));
    diff.binaries_differ = !same;
    return diff;
  }
  ASSIGN_OR_RETURN(diff.lines, comparator.Lines(diff.sides));
  if (detail == DiffDetail::kLines) return diff;
  ASSIGN_OR_RETURN(
      const auto differ,
      WordDiffer::Make(diff.grammar,
                       {.ignoring = comparator.metric().reading(),
                        .show_space = detail == DiffDetail::kWordsAndSpace}));
  ASSIGN_OR_RETURN(diff.words, differ->Diff(diff.sides.from, diff.sides.to,
                                            diff.lines, comparator.options()));
  return diff;
}

absl::StatusOr<Measurement> Service::Distance(const OperandPair& operands,
                                              const CompareSettings& settings) {
  ASSIGN_OR_RETURN(TextPair pair, LoadPair(operands, settings));
  auto& [comparator, from, to] = pair;
  if (settings.ReadsDocuments()) {
    RETURN_IF_ERROR(ReadPairAsText(comparator, from, to, notes_));
  }
  if (from.extracted || to.extracted) {
    Note(absl::StrFormat(
        "this is the distance of the text in %s; --unit byte gives that of the "
        "bytes",
        from.extracted && to.extracted ? from.name + " and " + to.name
                                       : (from.extracted ? from : to).name));
  }
  if (settings.estimate) {
    RETURN_IF_ERROR(NoteForms(pair));
    ASSIGN_OR_RETURN(const ValueEstimate estimate,
                     Estimator(&comparator, settings.seed).Between(from, to));
    return Measurement{.estimate = estimate};
  }
  const auto value = comparator.Distance(from, to, settings.Limit());
  // The notes read parts of both texts, which would double the time of an
  // answer that was stored.
  if (work().pieces_reused == 0) RETURN_IF_ERROR(NoteForms(pair));
  RETURN_IF_ERROR(value.status());
  return Measurement{*value};
}

absl::StatusOr<std::optional<int64_t>> Service::DiffAsEdits(
    const OperandPair& operands, const CompareSettings& settings,
    absl::FunctionRef<absl::Status(const Operation&)> emit, bool guard) {
  ASSIGN_OR_RETURN(const TextPair pair, LoadPair(operands, settings));
  RETURN_IF_ERROR(NoteForms(pair));
  RETURN_IF_ERROR(NotePairAsBytes(pair.comparator, pair.from, pair.to,
                                  kFormatOnBytes, notes_));
  // The expectation waits, since a cost over the maximum gives no script.
  const auto emit_guard = [&]() -> absl::Status {
    if (!std::exchange(guard, false)) return absl::OkStatus();
    ASSIGN_OR_RETURN(const Sides sides,
                     pair.comparator.SelectSides(pair.from, pair.to));
    ASSIGN_OR_RETURN(
        const Operation expectation,
        ExpectationOf(pair.comparator.store().grammar(), sides.from));
    return emit(expectation);
  };
  ASSIGN_OR_RETURN(
      const std::optional<int64_t> cost,
      pair.comparator.Script(pair.from, pair.to, settings.Limit(),
                             [&](const Operation& operation) -> absl::Status {
                               RETURN_IF_ERROR(emit_guard());
                               return emit(operation);
                             }));
  if (cost) RETURN_IF_ERROR(emit_guard());
  return cost;
}

absl::StatusOr<Cigar> Service::DiffAsCigar(const OperandPair& operands,
                                           const CompareSettings& settings) {
  ASSIGN_OR_RETURN(const TextPair pair, LoadPair(operands, settings));
  RETURN_IF_ERROR(NoteForms(pair));
  RETURN_IF_ERROR(NotePairAsBytes(pair.comparator, pair.from, pair.to,
                                  kFormatOnBytes, notes_));
  ASSIGN_OR_RETURN(
      const Comparator::Alignment aligned,
      pair.comparator.AlignLetters(pair.from, pair.to, settings.Limit()));
  Cigar cigar{aligned.distance};
  const auto add = [&](int64_t count, char operation) {
    if (count > 0) cigar.text += std::to_string(count) + operation;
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
  return cigar;
}

absl::StatusOr<DiffCounts> Service::DiffAsCounts(
    const OperandPair& operands, const CompareSettings& settings) {
  ASSIGN_OR_RETURN(TextPair pair, LoadPair(operands, settings));
  auto& [comparator, from, to] = pair;
  RETURN_IF_ERROR(ReadPairAsText(comparator, from, to, notes_));
  RETURN_IF_ERROR(NoteForms(pair));
  ASSIGN_OR_RETURN(const Sides sides, comparator.SelectSides(from, to));
  ASSIGN_OR_RETURN(const Changes lines, comparator.Lines(sides));
  DiffCounts stat{from.name, to.name, sides.unit};
  for (const Box& change : lines) {
    stat.lines.added += change.columns();
    stat.lines.removed += change.rows();
  }
  ASSIGN_OR_RETURN(const auto prepared, comparator.Prepare(from, to));
  const auto& [left, right] = prepared.translation.letters;
  const Unit unit = prepared.translator->unit();
  ASSIGN_OR_RETURN(stat.letters, CountChanges(prepared.translator->grammar(),
                                              left, right, unit));
  stat.similarity = stat.letters.Percent(right.size.In(unit));
  return stat;
}

absl::StatusOr<TextDiff> Service::Diff(const OperandPair& operands,
                                       const CompareSettings& settings,
                                       DiffDetail detail) {
  ASSIGN_OR_RETURN(TextPair pair, LoadPair(operands, settings));
  auto& [comparator, from, to] = pair;
  // A diff of lines is a patch, which has to fit the file.
  RETURN_IF_ERROR(
      detail == DiffDetail::kLines
          ? NotePairAsBytes(comparator, from, to, kFormatOnBytes, notes_)
          : ReadPairAsText(comparator, from, to, notes_));
  RETURN_IF_ERROR(NoteForms(pair));
  if (settings.max) {
    ASSIGN_OR_RETURN(const std::optional<int64_t> value,
                     comparator.Distance(from, to, settings.Limit()));
    if (!value) {
      return TextDiff{&comparator.store().grammar(), from, to,
                      /*over_max=*/true};
    }
  }
  return DiffTexts(comparator, from, to, detail);
}

absl::StatusOr<TextDiff> Service::DiffFromParent(const VersionInfo& info,
                                                 DiffDetail detail) {
  Text from{"/dev/null", info.document.name};
  if (info.version.parent != 0) {
    ASSIGN_OR_RETURN(
        const Version parent,
        store_->catalog().GetVersion(info.document, info.version.parent));
    from = TextOf(info.document, parent);
  }
  // Log has read the version itself, and made any notes.
  Text to = TextOf(info.document, info.version);
  RETURN_IF_ERROR(ReadPairAsText(
      *comparator_, from, to, [](std::string_view) {}, IfUnreadable::kNote));
  return DiffTexts(*comparator_, from, to, detail);
}

absl::StatusOr<std::vector<Neighbour>> Service::Nearest(
    const Operand& text, std::string_view document, int64_t count,
    const CompareSettings& settings) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const Document found, FindDocument(*store, document));
  ASSIGN_OR_RETURN(Text loaded, Load(*store, text));
  ASSIGN_OR_RETURN(std::vector<Version> versions, AllVersions(*store, found));
  if (settings.ReadsDocuments()) {
    TextReader reader(&store->grammar(), notes_);
    RETURN_IF_ERROR(WithBytesHint(reader.Read(loaded, IfUnreadable::kFail)));
    if (!loaded.content.binary) {
      RETURN_IF_ERROR(ReadVersions(reader, found, versions));
    }
  }
  return stemma::Nearest(Compare(*store, settings, Pairs::kMany), loaded,
                         std::move(versions), count, client_.progress);
}

absl::StatusOr<std::pair<std::string, Location>> Service::Locate(
    const Operand& fragment, const Operand& text,
    const CompareSettings& settings) {
  ASSIGN_OR_RETURN(Store * store, OpenStore());
  ASSIGN_OR_RETURN(const Text pattern, Load(*store, fragment));
  ASSIGN_OR_RETURN(const Text whole, Load(*store, text));
  Comparator& comparator = Compare(*store, settings, Pairs::kOne);
  RETURN_IF_ERROR(NotePairAsBytes(
      comparator, whole, pattern,
      "fragments count its bytes; `stemma search` reads its text", notes_));
  ASSIGN_OR_RETURN(const Location found, comparator.BestFit(pattern, whole));
  return std::pair(whole.name, found);
}

}  // namespace stemma
