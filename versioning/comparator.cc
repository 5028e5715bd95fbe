#include "versioning/comparator.h"

#include "core/base/status.h"

namespace stemma {

Comparator::Comparator(Store* store, DistanceOptions options, bool share_pieces)
    : store_(store),
      options_(std::move(options)),
      always_bytes_(options_.unit == Unit::kByte) {
  if (share_pieces) memo_.emplace();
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

const DistanceOptions& Comparator::Prepare(const Sides& sides,
                                           const Limits& limits) {
  options_.unit = sides.unit;
  options_.max = std::min(limits.max, Limits().max);
  options_.known_upper = limits.known_upper;
  options_.memo = memo_ ? &*memo_ : nullptr;
  return options_;
}

absl::StatusOr<std::optional<int64_t>> Comparator::Distance(
    const Text& from, const Text& to, const Limits& limits) {
  ASSIGN_OR_RETURN(const Sides sides, Cut(from, to));
  ASSIGN_OR_RETURN(const Comparison result,
                   stemma::Distance(store_->grammar(), sides.from, sides.to,
                                    Prepare(sides, limits)));
  work_ += result.work;
  return result.distance;
}

absl::StatusOr<std::optional<int64_t>> Comparator::Script(
    const Text& from, const Text& to, const Limits& limits,
    absl::FunctionRef<absl::Status(const Operation&)> emit) {
  Grammar& grammar = store_->grammar();
  ASSIGN_OR_RETURN(const Sides sides, Cut(from, to));
  ASSIGN_OR_RETURN(const Comparison result, Align(grammar, sides.from, sides.to,
                                                  Prepare(sides, limits)));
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
                                            sides.to, Prepare(sides, {})));
  work_ += diff.work;
  return std::move(diff.changes);
}

}  // namespace stemma
