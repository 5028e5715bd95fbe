#include "versioning/compare/comparator.h"

#include "core/base/status.h"
#include "core/grammar/compare.h"
#include "core/weighted/band_matrices.h"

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

absl::StatusOr<Sides> Comparator::Cut(const Text& from, const Text& to) const {
  Sides sides{.unit = UnitOf(from, to)};
  ASSIGN_OR_RETURN(sides.from, Select(store_->grammar(), from, sides.unit));
  ASSIGN_OR_RETURN(sides.to, Select(store_->grammar(), to, sides.unit));
  return sides;
}

absl::StatusOr<Lens*> Comparator::LensFor(Unit unit) {
  std::unique_ptr<Lens>& lens = lenses_[unit == Unit::kByte ? 0 : 1];
  if (lens == nullptr || lens->worn()) {
    ASSIGN_OR_RETURN(lens, Lens::Make(store_, memory_, metric_.get(),
                                      metric_->reading(), unit));
  }
  lens->Configure(options_);
  // The memo names pieces by the store's text.
  options_.memo = memo_ && !lens->projects() ? &*memo_ : nullptr;
  return lens.get();
}

absl::StatusOr<Comparator::Viewed> Comparator::Look(const Sides& sides,
                                                    int64_t max) {
  ASSIGN_OR_RETURN(Lens * lens, LensFor(sides.unit));
  ASSIGN_OR_RETURN(const View view, lens->Look(sides.from, sides.to));
  options_.max = lens->DistanceLimit(max, view);
  return Viewed{lens, view, sides.unit};
}

absl::StatusOr<Comparator::Viewed> Comparator::Look(const Text& from,
                                                    const Text& to,
                                                    int64_t max) {
  ASSIGN_OR_RETURN(const Sides sides, Cut(from, to));
  return Look(sides, max);
}

absl::StatusOr<std::optional<int64_t>> Comparator::Finish(
    const absl::StatusOr<Comparison>& result, const Viewed& viewed) {
  RETURN_IF_ERROR(viewed.lens->Restate(result.status(), viewed.view));
  work_ += result->work;
  if (!result->distance) return std::nullopt;
  return viewed.lens->ValueOf(*result->distance, viewed.view);
}

absl::StatusOr<std::optional<int64_t>> Comparator::Distance(const Text& from,
                                                            const Text& to,
                                                            int64_t max) {
  ASSIGN_OR_RETURN(const Sides sides, Cut(from, to));
  if (const std::optional<PairKey> key = SourceKey(sides);
      key && options_.engine == Engine::kAuto) {
    ASSIGN_OR_RETURN(const std::optional<int64_t> stored,
                     memory_->store->FindDistance(*key));
    if (stored) {
      ++work_.pieces_reused;
      return *stored <= max ? stored : std::nullopt;
    }
  }
  ASSIGN_OR_RETURN(const Viewed viewed, Look(sides, max));
  Aligner& aligner = viewed.lens->aligner();
  const auto& [left, right] = viewed.view.letters;
  if (viewed.lens->projects() || !(from.fragment || to.fragment)) {
    return Finish(aligner.Compare(left, right, options_, /*align=*/false),
                  viewed);
  }
  const Cell begin{from.fragment.value_or(Range()).begin,
                   to.fragment.value_or(Range()).begin};
  const Box box{
      begin, begin + Cell{left.size.In(sides.unit), right.size.In(sides.unit)}};
  return Finish(aligner.CompareFragments(from.content.root, to.content.root,
                                         box, options_),
                viewed);
}

absl::StatusOr<int64_t> Comparator::LeastDistance(const Text& from,
                                                  const Text& to) {
  ASSIGN_OR_RETURN(const Viewed viewed, Look(from, to));
  const auto& [left, right] = viewed.view.letters;
  const Box box = PairKey::Of(left, right, options_).box();
  return viewed.lens->ValueOf(LengthBounds(box, options_).lower, viewed.view);
}

absl::StatusOr<bool> Comparator::ObeysTriangles() {
  ASSIGN_OR_RETURN(
      const Lens* lens,
      LensFor(metric_->always_bytes() ? Unit::kByte : Unit::kChar));
  return !lens->pricing().weights;
}

absl::StatusOr<int64_t> Comparator::Follow(const Text& from, const Text& to,
                                           bool prepare) {
  // An edit between two calls would drop the drafts of a fragment.
  if (from.fragment || to.fragment) {
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance, Distance(from, to));
    return distance.value_or(0);
  }
  ASSIGN_OR_RETURN(const Viewed viewed, Look(from, to));
  const auto& [left, right] = viewed.view.letters;
  const bool projects = viewed.lens->projects();
  ASSIGN_OR_RETURN(const std::optional<int64_t> value,
                   Finish(viewed.lens->aligner().Follow(left, right, options_,
                                                        prepare && !projects),
                          viewed));
  followed_ = {{viewed.view.source.left, viewed.view.source.right, viewed.unit},
               value.value_or(0)};
  return followed_->second;
}

absl::Status Comparator::StartFrom(const Text& from, const Text& to,
                                   const Sides& earlier) {
  ASSIGN_OR_RETURN(Lens * lens, LensFor(UnitOf(from, to)));
  if (lens->projects()) return absl::OkStatus();
  return lens->aligner().StartFrom(earlier.from, earlier.to, options_);
}

std::optional<PairKey> Comparator::SourceKey(const Sides& sides) const {
  if (metric_->reading().plain() || memory_->store == nullptr ||
      Grammar::IsDraft(sides.from) || Grammar::IsDraft(sides.to)) {
    return std::nullopt;
  }
  return PairKey{sides.from, sides.to, Costs::kLevenshtein, sides.unit,
                 metric_->id()};
}

absl::Status Comparator::Save() {
  if (!followed_) return absl::OkStatus();
  const auto& [sides, value] = *followed_;
  ASSIGN_OR_RETURN(Lens * lens, LensFor(sides.unit));
  if (!lens->projects()) return lens->aligner().Save(options_.tuning);
  const std::optional<PairKey> key = SourceKey(sides);
  return key ? memory_->store->SaveDistance(*key, value) : absl::OkStatus();
}

absl::Status Comparator::Index(const Text& text, int64_t max, double effort) {
  ASSIGN_OR_RETURN(const Viewed viewed, Look(text, text, max));
  const Weights* weights = options_.weights;
  if (viewed.lens->projects() || weights == nullptr || metric_->scores()) {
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
        metric_->Format(viewed.lens->ValueOf(most * weights->least_gap(), {})),
        most);
  }
  RunContext ctx(&options_);
  RETURN_IF_ERROR(CheckSupported(options_.form));
  RETURN_IF_ERROR(
      BandMatrices(&store_->grammar(), options_.weighted_matrices, radius, &ctx)
          .Index(viewed.view.letters.left, effort));
  work_ += ctx.work();
  return absl::OkStatus();
}

absl::StatusOr<Location> Comparator::BestFit(const Text& pattern,
                                             const Text& text) {
  ASSIGN_OR_RETURN(Viewed viewed, Look(pattern, text));
  Lens& lens = *viewed.lens;
  const auto [left, right] = viewed.view.letters;
  ASSIGN_OR_RETURN(Location location,
                   FindBestFit(lens.grammar(), left, right, options_));
  work_ += location.work;
  ASSIGN_OR_RETURN(const ByteRange bytes,
                   lens.InBytes(viewed.view, location.begin, location.end));
  const int64_t offset = text.fragment.value_or(Range()).begin;
  for (const auto& [byte, position] : {std::pair(bytes.begin, &location.begin),
                                       std::pair(bytes.end, &location.end)}) {
    ASSIGN_OR_RETURN(
        *position,
        UnitAt(store_->grammar(), viewed.view.source.right, byte, viewed.unit));
    *position += offset;
  }
  viewed.view.potential = location.potential;
  location.distance = lens.ValueOf(location.distance, viewed.view);
  return location;
}

absl::Status Comparator::Emit(
    const Viewed& viewed, const Changes& bytes,
    absl::FunctionRef<absl::Status(const Operation&)> emit) {
  Grammar& grammar = store_->grammar();
  const auto& [from, to] = viewed.view.source;
  const bool substitutes = options_.costs == Costs::kLevenshtein;
  int64_t grown = 0;  // By the operations so far.
  for (const Box& change : bytes) {
    ASSIGN_OR_RETURN(const int64_t begin,
                     UnitAt(grammar, from, change.begin.from, viewed.unit));
    ASSIGN_OR_RETURN(const int64_t end,
                     UnitAt(grammar, from, change.end.from, viewed.unit));
    Operation operation{
        Operation::Kind::kDelete, {begin + grown, end + grown}, begin + grown};
    operation.in_bytes = viewed.unit == Unit::kByte;
    grown -= end - begin;
    const bool replaces = substitutes && begin < end && change.columns() > 0;
    if (begin < end && !replaces) RETURN_IF_ERROR(emit(operation));
    if (change.columns() == 0) continue;
    operation.kind =
        replaces ? Operation::Kind::kReplace : Operation::Kind::kInsert;
    ASSIGN_OR_RETURN(operation.text,
                     Extract(grammar, to, change.begin.to, change.end.to));
    grown += MeasureLeaf(operation.text).In(viewed.unit);
    RETURN_IF_ERROR(emit(operation));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::optional<int64_t>> Comparator::Script(
    const Text& from, const Text& to, int64_t max,
    absl::FunctionRef<absl::Status(const Operation&)> emit) {
  ASSIGN_OR_RETURN(const Alignment aligned, AlignLetters(from, to, max));
  const Viewed& viewed = aligned.viewed;
  ASSIGN_OR_RETURN(const Changes bytes,
                   viewed.lens->InBytes(viewed.view, aligned.changes));
  for (const Box& change : bytes) {
    if (change.columns() <= kMaxOperationBytes) continue;
    return kTooLarge(
        "the script would insert %d bytes at once, over the limit of %d",
        change.columns(), kMaxOperationBytes);
  }
  RETURN_IF_ERROR(Emit(viewed, bytes, emit));
  return aligned.distance;
}

absl::StatusOr<Comparator::Alignment> Comparator::AlignLetters(const Text& from,
                                                               const Text& to,
                                                               int64_t max) {
  ASSIGN_OR_RETURN(const Viewed viewed, Look(from, to, max));
  const auto& [left, right] = viewed.view.letters;
  absl::StatusOr<Comparison> result =
      viewed.lens->aligner().Compare(left, right, options_, /*align=*/true);
  ASSIGN_OR_RETURN(const std::optional<int64_t> value, Finish(result, viewed));
  return Alignment{value, std::move(result->changes),
                   PairKey::Of(left, right, options_).box(),
                   options_.costs == Costs::kLevenshtein, viewed};
}

absl::StatusOr<Changes> Comparator::Lines(const Sides& sides) {
  if (!metric_->reading().ignores()) {
    ASSIGN_OR_RETURN(LineDiff diff,
                     DiffLines(store_->grammar(), sides.from, sides.to,
                               options_.Unweighted(Costs::kLevenshtein)));
    work_ += diff.work;
    return std::move(diff.changes);
  }
  // What is ignored may include where the lines end.
  ASSIGN_OR_RETURN(const Viewed viewed, Look(sides));
  ASSIGN_OR_RETURN(const bool same,
                   SameText(viewed.lens->grammar(), viewed.view.letters.left,
                            viewed.view.letters.right));
  if (same) return Changes();
  Reading by_line = metric_->reading();
  by_line.token = Reading::Token::kLine;
  by_line.only_lf_ends_lines = true;
  const Metric plain;
  ASSIGN_OR_RETURN(const std::unique_ptr<Lens> lens,
                   Lens::Make(store_, memory_, &plain, by_line, sides.unit));
  ASSIGN_OR_RETURN(const View lines, lens->Look(sides.from, sides.to));
  DistanceOptions options = options_;
  lens->Configure(options);
  ASSIGN_OR_RETURN(Comparison result, Align(lens->grammar(), lines.letters.left,
                                            lines.letters.right,
                                            options.Unweighted(Costs::kIndel)));
  work_ += result.work;
  return std::move(result.changes);
}

}  // namespace stemma
