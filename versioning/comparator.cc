#include "versioning/comparator.h"

#include "core/base/status.h"

namespace stemma {

Comparator::Comparator(Store* store, DistanceOptions options, Reuse reuse)
    : store_(store),
      options_(std::move(options)),
      always_bytes_(options_.unit == Unit::kByte),
      own_memory_(reuse.earlier ? nullptr
                                : std::make_unique<AlignmentMemory>(
                                      &store->grammar(), nullptr)),
      memory_(reuse.earlier ? &store->alignment_memory() : own_memory_.get()),
      aligner_(&store->grammar(), memory_) {
  if (reuse.pieces) memo_.emplace();
}

Unit Comparator::UnitOf(const Text& from, const Text& to) const {
  return always_bytes_ ? Unit::kByte : CommonUnit(from.content, to.content);
}

absl::StatusOr<Sides> Comparator::Cut(const Text& from, const Text& to) const {
  Sides sides{.unit = UnitOf(from, to)};
  ASSIGN_OR_RETURN(sides.from, Select(store_->grammar(), from, sides.unit));
  ASSIGN_OR_RETURN(sides.to, Select(store_->grammar(), to, sides.unit));
  return sides;
}

const DistanceOptions& Comparator::Prepare(Unit unit, int64_t max) {
  options_.unit = unit;
  options_.max = std::min(max, kNoLimit);
  options_.memo = memo_ ? &*memo_ : nullptr;
  options_.matrices = &memory_->matrices;
  return options_;
}

absl::StatusOr<std::optional<int64_t>> Comparator::Distance(const Text& from,
                                                            const Text& to,
                                                            int64_t max) {
  // Cutting also checks the fragments.
  ASSIGN_OR_RETURN(const Sides sides, Cut(from, to));
  const DistanceOptions& options = Prepare(sides.unit, max);
  const Cell begin{from.fragment.value_or(Range()).begin,
                   to.fragment.value_or(Range()).begin};
  const Box box{begin, begin + Cell{sides.from.size.In(sides.unit),
                                    sides.to.size.In(sides.unit)}};
  ASSIGN_OR_RETURN(
      const Comparison result,
      from.fragment || to.fragment
          ? aligner_.CompareFragments(from.content.root, to.content.root, box,
                                      options)
          : aligner_.Compare(sides.from, sides.to, options, /*align=*/false));
  work_ += result.work;
  return result.distance;
}

absl::StatusOr<int64_t> Comparator::Follow(const Text& from, const Text& to,
                                           bool prepare) {
  // An edit between two calls would drop the drafts of a fragment.
  if (from.fragment || to.fragment) {
    ASSIGN_OR_RETURN(const std::optional<int64_t> distance, Distance(from, to));
    return distance.value_or(0);
  }
  ASSIGN_OR_RETURN(const Comparison result,
                   aligner_.Follow(from.content.root, to.content.root,
                                   Prepare(UnitOf(from, to)), prepare));
  work_ += result.work;
  return result.distance.value_or(0);
}

absl::Status Comparator::StartFrom(const Text& from, const Text& to,
                                   const Sides& earlier) {
  return aligner_.StartFrom(earlier.from, earlier.to,
                            Prepare(UnitOf(from, to)));
}

absl::StatusOr<Location> Comparator::BestFit(const Text& pattern,
                                             const Text& text) {
  ASSIGN_OR_RETURN(const Sides sides, Cut(pattern, text));
  ASSIGN_OR_RETURN(Location location,
                   FindBestFit(store_->grammar(), sides.from, sides.to,
                               Prepare(sides.unit)));
  work_ += location.work;
  const int64_t offset = text.fragment.value_or(Range()).begin;
  location.begin += offset;
  location.end += offset;
  return location;
}

absl::StatusOr<std::optional<int64_t>> Comparator::Script(
    const Text& from, const Text& to, int64_t max,
    absl::FunctionRef<absl::Status(const Operation&)> emit) {
  Grammar& grammar = store_->grammar();
  ASSIGN_OR_RETURN(const Sides sides, Cut(from, to));
  ASSIGN_OR_RETURN(const Comparison result,
                   aligner_.Compare(sides.from, sides.to,
                                    Prepare(sides.unit, max), /*align=*/true));
  work_ += result.work;
  std::vector<ByteRange> new_texts;
  for (const Box& change : result.changes) {
    ASSIGN_OR_RETURN(const ByteRange bytes,
                     Locate(grammar, sides.to, {change.begin.to, change.end.to},
                            sides.unit, to.name));
    if (bytes.end - bytes.begin > kMaxOperationBytes) {
      return kTooLarge(
          "the script would insert %d bytes at once, over the limit of %d",
          bytes.end - bytes.begin, kMaxOperationBytes);
    }
    new_texts.push_back(bytes);
  }
  for (size_t i = 0; i < result.changes.size(); ++i) {
    const Box& change = result.changes[i];
    // The operations before it have made the text up to here the new one.
    const int64_t at = change.begin.to;
    Operation operation{Operation::Kind::kDelete, {at, at + change.rows()}, at};
    operation.in_bytes = sides.unit == Unit::kByte;
    const bool replaces = change.rows() > 0 && change.columns() > 0 &&
                          options_.costs == Costs::kLevenshtein;
    if (change.rows() > 0 && !replaces) RETURN_IF_ERROR(emit(operation));
    if (change.columns() == 0) continue;
    operation.kind =
        replaces ? Operation::Kind::kReplace : Operation::Kind::kInsert;
    ASSIGN_OR_RETURN(
        operation.text,
        Extract(grammar, sides.to, new_texts[i].begin, new_texts[i].end));
    RETURN_IF_ERROR(emit(operation));
  }
  return result.distance;
}

absl::StatusOr<Changes> Comparator::Lines(const Sides& sides) {
  ASSIGN_OR_RETURN(LineDiff diff, DiffLines(store_->grammar(), sides.from,
                                            sides.to, Prepare(sides.unit)));
  work_ += diff.work;
  return std::move(diff.changes);
}

}  // namespace stemma
