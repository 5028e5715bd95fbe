#include "versioning/compare/comparator.h"

#include "core/base/status.h"
#include "core/grammar/compare.h"
#include "core/weighted/band_matrices.h"
#include "versioning/text/forms.h"

namespace stemma {

Comparator::Comparator(Store* store, DistanceOptions options, Reuse reuse,
                       Metric metric)
    : store_(store),
      options_(std::move(options)),
      metric_(std::make_unique<Metric>(std::move(metric))),
      own_memory_(reuse.earlier ? nullptr
                                : std::make_unique<AlignmentMemory>(
                                      &store->grammar(), nullptr)),
      memory_(reuse.earlier ? &store->alignment_memory() : own_memory_.get()) {
  if (reuse.pieces) memo_.emplace();
}

Unit Comparator::UnitOf(const Text& from, const Text& to) const {
  return metric_->always_bytes() ? Unit::kByte
                                 : CommonUnit(from.content, to.content);
}

absl::StatusOr<Sides> Comparator::SelectSides(const Text& from,
                                              const Text& to) const {
  Sides sides{.unit = UnitOf(from, to),
              .readable = CheckReadable(from, metric_->reading())};
  sides.readable.Update(CheckReadable(to, metric_->reading()));
  ASSIGN_OR_RETURN(sides.from, Select(store_->grammar(), from, sides.unit));
  ASSIGN_OR_RETURN(sides.to, Select(store_->grammar(), to, sides.unit));
  return sides;
}

absl::StatusOr<Translator*> Comparator::TranslatorFor(Unit unit) {
  std::unique_ptr<Translator>& translator =
      translators_[unit == Unit::kByte ? 0 : 1];
  if (translator == nullptr || translator->overgrown()) {
    ASSIGN_OR_RETURN(
        translator,
        Translator::Make(store_, memory_, metric_.get(), metric_->reading(),
                         unit, options_.tuning));
  }
  translator->Configure(options_);
  // The memo's keys are addresses in the store, which projected letters lack.
  options_.memo = memo_ && !translator->projects() ? &*memo_ : nullptr;
  return translator.get();
}

absl::StatusOr<Comparator::Prepared> Comparator::Prepare(const Sides& sides,
                                                         int64_t max,
                                                         bool lazily) {
  RETURN_IF_ERROR(sides.readable);
  ASSIGN_OR_RETURN(Translator * translator, TranslatorFor(sides.unit));
  ASSIGN_OR_RETURN(const Translation translation,
                   lazily ? translator->TranslateLazily(sides.from, sides.to)
                          : translator->Translate(sides.from, sides.to));
  options_.max = translator->DistanceLimit(max, translation);
  return Prepared{translator, translation, sides.unit};
}

absl::StatusOr<Comparator::Prepared> Comparator::Prepare(const Text& from,
                                                         const Text& to,
                                                         int64_t max) {
  ASSIGN_OR_RETURN(const Sides sides, SelectSides(from, to));
  return Prepare(sides, max);
}

absl::StatusOr<std::optional<int64_t>> Comparator::Finish(
    const absl::StatusOr<Comparison>& result, const Prepared& prepared) {
  RETURN_IF_ERROR(prepared.translator->TranslateTimeout(result.status(),
                                                        prepared.translation));
  work_ += result->work;
  if (!result->distance) return std::nullopt;
  return prepared.translator->ValueOf(*result->distance, prepared.translation);
}

absl::StatusOr<std::optional<int64_t>> Comparator::Distance(const Text& from,
                                                            const Text& to,
                                                            int64_t max) {
  ASSIGN_OR_RETURN(const Sides sides, SelectSides(from, to));
  ASSIGN_OR_RETURN(const Prepared prepared,
                   Prepare(sides, max, /*lazily=*/true));
  Aligner& aligner = prepared.translator->aligner();
  if (prepared.translator->projects() || !(from.fragment || to.fragment)) {
    return Finish(
        aligner.Compare(prepared.translation.source, options_, /*align=*/false),
        prepared);
  }
  const Cell begin{from.fragment.value_or(Range()).begin,
                   to.fragment.value_or(Range()).begin};
  const Box box{begin, begin + Cell{sides.from.size.In(sides.unit),
                                    sides.to.size.In(sides.unit)}};
  return Finish(aligner.CompareFragments({from.content.root, to.content.root},
                                         box, options_),
                prepared);
}

absl::StatusOr<int64_t> Comparator::LeastDistance(const Text& from,
                                                  const Text& to) {
  ASSIGN_OR_RETURN(const Prepared prepared, Prepare(from, to));
  const auto& [left, right] = prepared.translation.letters;
  const Box box = PairKey::Of(left, right, options_).box();
  return prepared.translator->ValueOf(LengthBounds(box, options_).lower,
                                      prepared.translation);
}

absl::StatusOr<bool> Comparator::ObeysTriangleInequality() {
  ASSIGN_OR_RETURN(
      const Translator* translator,
      TranslatorFor(metric_->always_bytes() ? Unit::kByte : Unit::kChar));
  return !translator->pricing().weights;
}

absl::StatusOr<int64_t> Comparator::Follow(const Text& from, const Text& to,
                                           const Outlook& outlook) {
  ASSIGN_OR_RETURN(const std::optional<int64_t> value,
                   FollowUpTo(from, to, kNoLimit, outlook));
  return value.value_or(0);
}

absl::StatusOr<std::optional<int64_t>> Comparator::FollowUpTo(
    const Text& from, const Text& to, int64_t max, const Outlook& outlook) {
  // A fragment's symbols are temporary, and may not last until the next call.
  if (from.fragment || to.fragment) return Distance(from, to, max);
  ASSIGN_OR_RETURN(const Sides sides, SelectSides(from, to));
  ASSIGN_OR_RETURN(const Prepared prepared,
                   Prepare(sides, max, /*lazily=*/true));
  followed_ = sides.unit;
  return Finish(prepared.translator->aligner().Follow(
                    prepared.translation.source, options_, outlook),
                prepared);
}

absl::Status Comparator::StartFrom(const Text& from, const Text& to,
                                   const Sides& earlier) {
  ASSIGN_OR_RETURN(const Sides sides, SelectSides(from, to));
  RETURN_IF_ERROR(sides.readable);
  ASSIGN_OR_RETURN(Translator * translator, TranslatorFor(sides.unit));
  return translator->aligner().StartFrom(
      {{from.content.root, to.content.root}, {earlier.from, earlier.to}},
      options_);
}

absl::Status Comparator::Save() {
  return followed_
             ? translators_[followed_ == Unit::kByte ? 0 : 1]->aligner().Save()
             : absl::OkStatus();
}

absl::Status Comparator::Index(const Text& text, int64_t max, double effort) {
  ASSIGN_OR_RETURN(const Prepared prepared, Prepare(text, text, max));
  const Weights* weights = options_.weights;
  if (prepared.translator->projects() || weights == nullptr ||
      metric_->scores()) {
    return kInvalid(
        "an index serves --costs other than those of Levenshtein and indel "
        "distance, on characters or bytes, with nothing ignored");
  }
  const int64_t radius =
      std::max<int64_t>(1, options_.max / weights->least_gap());
  if (const int64_t most = options_.tuning.weighted.most_band_radius;
      radius > most) {
    return kInvalid(
        "an index can serve distances up to %s under these costs, which is %d "
        "of the cheapest insertions or deletions",
        metric_->Format(
            prepared.translator->ValueOf(most * weights->least_gap(), {})),
        most);
  }
  RunContext ctx(&options_);
  RETURN_IF_ERROR(CheckSupported(options_.form));
  RETURN_IF_ERROR(
      BandMatrices(&store_->grammar(), options_.weighted_matrices, radius, &ctx)
          .Index(prepared.translation.letters.left, effort));
  work_ += ctx.work();
  return absl::OkStatus();
}

absl::StatusOr<Location> Comparator::BestFit(const Text& pattern,
                                             const Text& text) {
  ASSIGN_OR_RETURN(Prepared prepared, Prepare(pattern, text));
  Translator& translator = *prepared.translator;
  const auto [left, right] = prepared.translation.letters;
  ASSIGN_OR_RETURN(Location location,
                   FindBestFit(translator.grammar(), left, right, options_));
  work_ += location.work;
  ASSIGN_OR_RETURN(
      const ByteRange bytes,
      translator.InBytes(prepared.translation, location.begin, location.end));
  const int64_t offset = text.fragment.value_or(Range()).begin;
  for (const auto& [byte, position] : {std::pair(bytes.begin, &location.begin),
                                       std::pair(bytes.end, &location.end)}) {
    ASSIGN_OR_RETURN(
        *position, UnitAt(store_->grammar(), prepared.translation.source.right,
                          byte, prepared.unit));
    *position += offset;
  }
  prepared.translation.potential = location.potential;
  location.distance =
      translator.ValueOf(location.distance, prepared.translation);
  return location;
}

absl::Status Comparator::Emit(
    const Prepared& prepared, const Changes& bytes,
    absl::FunctionRef<absl::Status(const Operation&)> emit) {
  Grammar& grammar = store_->grammar();
  const auto& [from, to] = prepared.translation.source;
  const bool substitutes = options_.costs == Costs::kLevenshtein;
  int64_t grown = 0;  // By the operations so far.
  for (const Box& change : bytes) {
    ASSIGN_OR_RETURN(const int64_t begin,
                     UnitAt(grammar, from, change.begin.from, prepared.unit));
    ASSIGN_OR_RETURN(const int64_t end,
                     UnitAt(grammar, from, change.end.from, prepared.unit));
    Operation operation{
        Operation::Kind::kDelete, {begin + grown, end + grown}, begin + grown};
    operation.in_bytes = prepared.unit == Unit::kByte;
    grown -= end - begin;
    const bool replaces = substitutes && begin < end && change.columns() > 0;
    if (begin < end && !replaces) RETURN_IF_ERROR(emit(operation));
    if (change.columns() == 0) continue;
    operation.kind =
        replaces ? Operation::Kind::kReplace : Operation::Kind::kInsert;
    ASSIGN_OR_RETURN(operation.text,
                     Extract(grammar, to, change.begin.to, change.end.to));
    grown += MeasureLeaf(operation.text).In(prepared.unit);
    RETURN_IF_ERROR(emit(operation));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::optional<int64_t>> Comparator::Script(
    const Text& from, const Text& to, int64_t max,
    absl::FunctionRef<absl::Status(const Operation&)> emit) {
  ASSIGN_OR_RETURN(const Alignment aligned, AlignLetters(from, to, max));
  const Prepared& prepared = aligned.prepared;
  ASSIGN_OR_RETURN(
      const Changes bytes,
      prepared.translator->InBytes(prepared.translation, aligned.changes));
  for (const Box& change : bytes) {
    if (change.columns() <= kMaxOperationBytes) continue;
    return kTooLarge(
        "the script would insert %d bytes at once, over the limit of %d",
        change.columns(), kMaxOperationBytes);
  }
  RETURN_IF_ERROR(Emit(prepared, bytes, emit));
  return aligned.distance;
}

absl::StatusOr<Comparator::Alignment> Comparator::AlignLetters(const Text& from,
                                                               const Text& to,
                                                               int64_t max) {
  ASSIGN_OR_RETURN(const Prepared prepared, Prepare(from, to, max));
  const auto& [left, right] = prepared.translation.letters;
  absl::StatusOr<Comparison> result = prepared.translator->aligner().Compare(
      prepared.translation.source, options_, /*align=*/true);
  ASSIGN_OR_RETURN(const std::optional<int64_t> value,
                   Finish(result, prepared));
  return Alignment{value, std::move(result->changes),
                   PairKey::Of(left, right, options_).box(),
                   options_.costs == Costs::kLevenshtein, prepared};
}

absl::StatusOr<Changes> Comparator::Lines(const Sides& sides) {
  if (!metric_->reading().ignores()) {
    ASSIGN_OR_RETURN(LineDiff diff,
                     DiffLines(store_->grammar(), sides.from, sides.to,
                               options_.Unweighted(Costs::kLevenshtein)));
    work_ += diff.work;
    return std::move(diff.changes);
  }
  // Texts that differ only in what is ignored can still have other line breaks.
  ASSIGN_OR_RETURN(const Prepared prepared, Prepare(sides));
  ASSIGN_OR_RETURN(const bool same,
                   SameText(prepared.translator->grammar(),
                            prepared.translation.letters.left,
                            prepared.translation.letters.right));
  if (same) return Changes();
  Reading by_line = metric_->reading();
  by_line.token = Reading::Token::kLine;
  by_line.only_lf_ends_lines = true;
  const Metric plain;
  ASSIGN_OR_RETURN(const std::unique_ptr<Translator> translator,
                   Translator::Make(store_, memory_, &plain, by_line,
                                    sides.unit, options_.tuning));
  ASSIGN_OR_RETURN(const Translation lines,
                   translator->Translate(sides.from, sides.to));
  DistanceOptions options = options_;
  translator->Configure(options);
  ASSIGN_OR_RETURN(
      Comparison result,
      Align(translator->grammar(), lines.letters.left, lines.letters.right,
            options.Unweighted(Costs::kIndel)));
  work_ += result.work;
  return std::move(result.changes);
}

}  // namespace stemma
